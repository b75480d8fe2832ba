#include "analysis/models/stage.h"

#include <stdlib.h>

bool apply_affine(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error)
{
    return matrix_product(output, rows, &fitted->parts[0], &fitted->parts[1], error);
}

bool class_means(struct matrix *means, const struct training *training, struct error *error)
{
    const struct matrix *rows = training->rows;
    if (!matrix_zeros(means, training->class_count, rows->columns, error)) {
        return false;
    }
    for (size_t i = 0; i < rows->rows; i++) {
        int label = training->labels[i];
        vector_add(matrix_row(means, (size_t)label), 1 / (double)training->class_sizes[label],
                   matrix_row(rows, i), rows->columns);
    }
    return true;
}

void fitted_destroy(struct fitted *fitted)
{
    for (size_t i = 0; i < FITTED_PARTS_MAX; i++) {
        matrix_destroy(&fitted->parts[i]);
    }
    free(fitted->notes);
    fitted->notes = NULL;
}
