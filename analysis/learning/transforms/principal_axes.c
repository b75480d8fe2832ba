#include "analysis/learning/transforms/principal_axes.h"

#include <math.h>

#include "analysis/learning/algorithms.h"
#include "analysis/numerics/blas.h"
#include "base/memory.h"

/* The directions are the axes. With more columns than rows they are the centred training rows
 * instead, of which each axis is a mixture; multiplying that out would double the cost. */
enum { DIRECTIONS, OFFSETS, MIXTURE };

/* An axis with less than this share of the first one's variance is rounding. */
static const double rounding = 1e-12;

struct decomposition {
    struct matrix means, centred;
    struct matrix vectors, scatter; /* of the rows' products if `wide`, else of the columns' */
    bool wide;
};

static bool decompose(struct decomposition *parts, const struct matrix *rows, struct error *error)
{
    parts->wide = rows->columns > rows->rows;
    if (!matrix_means(&parts->means, rows, error) || !matrix_copy(&parts->centred, rows, error)) {
        return false;
    }
    for (size_t i = 0; i < rows->rows; i++) {
        vector_add(matrix_row(&parts->centred, i), -1, parts->means.values, rows->columns);
    }
    return matrix_gram(&parts->vectors, &parts->centred,
                       parts->wide ? GRAM_OF_ROWS : GRAM_OF_COLUMNS, error) &&
           matrix_eigenvectors(&parts->vectors, &parts->scatter, error);
}

static size_t count_axes(const struct matrix *scatter, double share)
{
    const double *values = scatter->values;
    double total = 0;
    for (size_t i = 0; i < scatter->columns; i++) {
        total += fmax(values[i], 0);
    }
    size_t count = 1;
    double held = values[0];
    while (count < scatter->columns && values[count] > rounding * values[0] &&
           held <= share * total) {
        held += values[count++];
    }
    return count;
}

/* With more columns than rows, the eigenvectors are the projected rows but for their lengths. */
static bool project_wide(struct decomposition *parts, struct matrix *output, struct error *error)
{
    const struct matrix *vectors = &parts->vectors;
    bool ok = matrix_unset(output, vectors->columns, vectors->rows, error);
    for (size_t axis = 0; ok && axis < vectors->rows; axis++) {
        double length = sqrt(fmax(parts->scatter.values[axis], 0));
        double *vector = matrix_row(vectors, axis);
        for (size_t i = 0; i < output->rows; i++) {
            matrix_row(output, i)[axis] = vector[i] * length;
            vector[i] = length > 0 ? vector[i] / length : 0;
        }
    }
    return ok;
}

static bool fit_share(const struct matrix *rows, double share, struct fitted *fitted,
                      struct error *error)
{
    struct decomposition parts = {0};
    bool ok = decompose(&parts, rows, error);
    if (ok) {
        parts.vectors.rows = count_axes(&parts.scatter, share);
        ok = parts.wide
                 ? project_wide(&parts, &fitted->output, error)
                 : matrix_product(&fitted->output, &parts.centred, &parts.vectors, NULL, error);
        cblas_dscal((int)rows->columns, -1, parts.means.values, 1);
    }
    fitted->parts[DIRECTIONS] = parts.wide ? parts.centred : parts.vectors;
    if (parts.wide) {
        fitted->parts[MIXTURE] = parts.vectors;
    } else {
        matrix_destroy(&parts.centred);
    }
    ok = ok && matrix_product(&fitted->parts[OFFSETS], &parts.means, &fitted->parts[DIRECTIONS],
                              NULL, error);
    matrix_destroy(&parts.means);
    matrix_destroy(&parts.scatter);
    return ok;
}

static bool apply(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error)
{
    if (!fitted->parts[MIXTURE].values) {
        return apply_affine(fitted, rows, output, error);
    }
    struct matrix products;
    bool ok = apply_affine(fitted, rows, &products, error) &&
              matrix_product(output, &products, &fitted->parts[MIXTURE], NULL, error);
    matrix_destroy(&products);
    return ok;
}

static bool check(const struct fitted *fitted, struct row_shape input, struct row_shape *output)
{
    const struct matrix *mixture = &fitted->parts[MIXTURE];
    if (!check_affine(fitted, input, output) ||
        (mixture->values && mixture->columns != output->columns)) {
        return false;
    }
    output->columns = mixture->values ? mixture->rows : output->columns;
    return true;
}

/* The axes are as large as the training rows, and a linear classifier needs only its weights. */
static bool merge_affine(struct fitted *merged, const struct fitted *axes,
                         const struct fitted *affine, struct error *error)
{
    const struct matrix *mixture = &axes->parts[MIXTURE];
    struct matrix weights;
    bool ok = (mixture->values ? matrix_multiply(&weights, &affine->parts[0], mixture, error)
                               : matrix_copy(&weights, &affine->parts[0], error)) &&
              matrix_multiply(&merged->parts[0], &weights, &axes->parts[DIRECTIONS], error) &&
              matrix_product(&merged->parts[1], &axes->parts[OFFSETS], &weights, &affine->parts[1],
                             error);
    matrix_destroy(&weights);
    return ok;
}

static bool fit_pca(const struct training_set *training, struct fitted *fitted, struct error *error)
{
    return fit_share(training->rows, training->values[0], fitted, error);
}

static bool fit_all(const struct training_set *training, struct fitted *fitted, struct error *error)
{
    if (!fit_share(training->rows, 2 /* more than all */, fitted, error)) {
        return false;
    }
    const struct matrix *projected = &fitted->output;
    struct axis_scatter *axes =
        allocate(1, sizeof *axes + projected->columns * sizeof(double), error);
    if (!axes) {
        return false;
    }

    for (size_t i = 0; i < projected->rows; i++) {
        const double *row = matrix_row(projected, i);
        for (size_t j = 0; j < projected->columns; j++) {
            axes->scatter[j] += row[j] * row[j];
        }
    }
    axes->original_columns = training->rows->columns;
    fitted->precomputed = axes;
    return true;
}

/* Keeps the fewest axes that hold the share `variance` of the whole. */
static const struct stage pca_stage = {
    .name = "pca",
    .parameters = {{"variance", 0.95, 0.01, 1}},
    .fit = fit_pca,
    .apply = apply,
    .check = check,
};

const struct stage all_axes_stage = {
    .name = "all-axes",
    .only_saves_time = true,
    .fit = fit_all,
    .apply = apply,
    .check = check,
    .merge_affine = merge_affine,
};

const struct algorithm pca_reduction = {
    .kind = ALGORITHM_REDUCTION,
    .name = "pca",
    .prose = "principal component analysis",
    .stages = {&pca_stage},
};
