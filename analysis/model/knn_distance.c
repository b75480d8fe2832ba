#include "analysis/model/knn_distance.h"

static bool apply(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error)
{
    const struct matrix *offsets = &fitted->parts[0];
    bool ok = matrix_unset(output, rows->rows, offsets->columns, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        for (size_t j = 0; j < offsets->columns; j++) {
            matrix_row(output, i)[j] = matrix_row(rows, i)[j] + offsets->values[j];
        }
    }
    return ok;
}

static bool check(const struct fitted *fitted, struct row_shape input, struct row_shape *output)
{
    output->columns = input.columns - 1;
    return matrix_has_shape(&fitted->parts[0], 1, output->columns);
}

const struct stage knn_distance_from_products_stage = {
    .name = "products-to-nearness",
    .apply = apply,
    .check = check,
};
