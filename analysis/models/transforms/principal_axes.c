#include "analysis/models/transforms/principal_axes.h"

#include <math.h>

#include "analysis/signal/blas.h"
#include "base/memory.h"

enum { AXES, OFFSETS };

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
    return (parts->wide ? matrix_row_products(&parts->vectors, &parts->centred, error)
                        : matrix_column_products(&parts->vectors, &parts->centred, error)) &&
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

/* With more columns than rows, the eigenvectors give the turned rows, and the axes follow. */
static bool project_wide(struct decomposition *parts, struct matrix *axes, struct matrix *output,
                         struct error *error)
{
    const struct matrix *centred = &parts->centred;
    size_t count = parts->vectors.rows;
    if (!matrix_zeros(output, centred->rows, count, error) ||
        !matrix_zeros(axes, count, centred->columns, error)) {
        return false;
    }
    for (size_t axis = 0; axis < count; axis++) {
        double length = sqrt(fmax(parts->scatter.values[axis], 0));
        double *vector = matrix_row(&parts->vectors, axis);
        for (size_t i = 0; i < centred->rows; i++) {
            output->values[i * count + axis] = vector[i] * length;
            vector[i] = length > 0 ? vector[i] / length : 0;
        }
    }
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)count, (int)centred->columns,
                (int)centred->rows, 1, parts->vectors.values, (int)centred->rows, centred->values,
                (int)centred->columns, 1, axes->values, (int)centred->columns);
    return true;
}

static bool fit_share(const struct matrix *rows, double share, struct fitted *fitted,
                      struct matrix *output, struct error *error)
{
    struct decomposition parts = {0};
    struct matrix *axes = &fitted->parts[AXES];
    bool ok = decompose(&parts, rows, error);
    if (ok) {
        parts.vectors.rows = count_axes(&parts.scatter, share);
        ok = parts.wide ? project_wide(&parts, axes, output, error)
                        : matrix_copy(axes, &parts.vectors, error) &&
                              matrix_product(output, &parts.centred, axes, NULL, error);
        cblas_dscal((int)rows->columns, -1, parts.means.values, 1);
    }
    ok = ok && matrix_product(&fitted->parts[OFFSETS], &parts.means, axes, NULL, error);
    matrix_destroy(&parts.means);
    matrix_destroy(&parts.centred);
    matrix_destroy(&parts.vectors);
    matrix_destroy(&parts.scatter);
    return ok;
}

static bool fit_pca(const struct training *training, struct fitted *fitted, struct matrix *output,
                    struct error *error)
{
    return fit_share(training->rows, training->values[0], fitted, output, error);
}

static bool fit_all(const struct training *training, struct fitted *fitted, struct matrix *output,
                    struct error *error)
{
    if (!fit_share(training->rows, 2, fitted, output, error)) {
        return false;
    }
    size_t numbers = output->rows + output->columns;
    struct axes_notes *notes = allocate(1, sizeof *notes + numbers * sizeof(double), error);
    if (!notes) {
        return false;
    }
    double *scatter = notes->row_squares + output->rows;
    for (size_t i = 0; i < output->rows; i++) {
        const double *row = matrix_row(output, i);
        notes->row_squares[i] = vector_dot(row, row, output->columns);
        for (size_t j = 0; j < output->columns; j++) {
            scatter[j] += row[j] * row[j];
        }
    }
    notes->original_columns = training->rows->columns;
    notes->scatter = scatter;
    fitted->notes = notes;
    return true;
}

const struct stage pca_stage = {
    .parameters = {{"variance", 0.95, 0.01, 1}},
    .fit = fit_pca,
    .apply = apply_affine,
};

const struct stage all_axes_stage = {
    .only_saves_time = true,
    .fit = fit_all,
    .apply = apply_affine,
};
