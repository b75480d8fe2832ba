#include "analysis/learning/stage.h"

#include <stdlib.h>

#include "analysis/learning/class_loops.h"

bool apply_affine(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error)
{
    return matrix_product(output, rows, &fitted->parts[0], &fitted->parts[1], error);
}

bool check_affine(const struct fitted *fitted, struct row_shape input, struct row_shape *output)
{
    output->columns = fitted->parts[0].rows;
    return fitted->parts[0].columns == input.columns &&
           matrix_has_shape(&fitted->parts[1], 1, output->columns);
}

const struct class_loops *class_loops(void)
{
    static const struct class_loops *const levels[] = {VARIANT_ADDRESSES(class_loops)};
    return levels[vector_level()];
}

bool class_means(struct matrix *means, const struct training_set *training, struct error *error)
{
    const struct matrix *rows = training->rows;
    if (!matrix_zeros(means, training->class_count, rows->columns, error)) {
        return false;
    }
    class_loops()->means(means, training);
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
