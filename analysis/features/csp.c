/* Common spatial patterns. With the classes' covariances whitened to sum to the identity, let D be
 * each one's departure from their mean. The filters are the leading eigenvectors of the sum of D².
 * For two classes those are the classic ones; for more, they diagonalise all classes wherever that
 * is possible. Either way a fit is one eigenproblem. */
#include "analysis/features/covariance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/symmetric.h"
#include "base/memory.h"

/* Writes the mean of each class that is present, one after another. Returns how many are. It uses
 * the room of one more matrix. */
static size_t average_classes(double *means, const struct matrix *training, const int *labels,
                              size_t class_count)
{
    size_t size = triangle_side(training->columns);
    double *scratch = means + class_count * size * size;
    size_t present = 0;
    for (size_t k = 0; k < class_count; k++) {
        double *mean = means + present * size * size;
        size_t members = 0;
        for (size_t i = 0; i < training->rows; i++) {
            if ((size_t)labels[i] == k) {
                triangle_unpack(scratch, matrix_row(training, i), size);
                vector_add(mean, 1, scratch, size * size);
                members++;
            }
        }
        if (members > 0) {
            cblas_dscal((int)(size * size), 1 / (double)members, mean, 1);
            present++;
        }
    }
    return present;
}

/* `work` is three matrices, the last two zeroed. Overwrites the means. */
static bool find_filters(struct matrix *filters, double *means, size_t classes, double *work,
                         struct error *error)
{
    size_t size = filters->columns;
    size_t cells = size * size;
    int n = (int)size;
    double *whitener = work;
    double *contrast = work + cells;
    double *scratch = work + 2 * cells;
    for (size_t i = 0; i < classes; i++) {
        cblas_daxpy((int)cells, 1, means + i * cells, 1, scratch, 1);
    }
    if (!symmetric_whitener(whitener, scratch, size, error)) {
        return false;
    }
    /* Two classes depart equally, so the first is enough. */
    for (size_t i = 0; i < (classes == 2 ? 1 : classes); i++) {
        double *departure = means + i * cells;
        symmetric_sandwich(departure, whitener, departure, size, scratch);
        for (size_t d = 0; d < size; d++) {
            departure[d * size + d] -= 1 / (double)classes;
        }
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, departure, n, departure,
                    n, 1, contrast, n);
    }
    if (!symmetric_eigen(contrast, size, scratch, EIGEN_DIVIDE, error)) {
        return false;
    }
    for (size_t i = 0; i < filters->rows; i++) {
        memcpy(scratch + i * size, contrast + (size - 1 - i) * size, size * sizeof *scratch);
    }
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)filters->rows, n, n, 1, scratch, n,
                whitener, n, 0, filters->values, n);
    return true;
}

bool csp_fit(struct matrix *filters, size_t count, const struct matrix *training, const int *labels,
             size_t class_count, struct error *error)
{
    size_t size = triangle_side(training->columns);
    double *means = allocate(class_count + 3, size * size * sizeof *means, error);
    bool ok = matrix_zeros(filters, MIN(count, size), size, error) && means;
    if (ok) {
        size_t classes = average_classes(means, training, labels, class_count);
        ok =
            classes > 0
                ? find_filters(filters, means, classes, means + class_count * size * size, error)
                : FAIL(error, "There are no trials to fit spatial filters to. Record more trials.");
    }
    free(means);
    return ok;
}

/* A filter's variance wᵀ C w is the dot product of C with w wᵀ, in which a cell off the diagonal
 * counts twice. */
bool csp_apply(struct matrix *features, const struct matrix *filters,
               const struct matrix *covariances, struct error *error)
{
    *features = (struct matrix){0};
    struct matrix outers;
    bool ok = matrix_unset(&outers, filters->rows, covariances->columns, error);
    for (size_t f = 0; ok && f < filters->rows; f++) {
        const double *filter = matrix_row(filters, f);
        double *cell = matrix_row(&outers, f);
        for (size_t i = 0; i < filters->columns; i++) {
            for (size_t j = i; j < filters->columns; j++) {
                *cell++ = (j > i ? 2 : 1) * filter[i] * filter[j];
            }
        }
    }
    ok = ok && matrix_product(features, covariances, &outers, NULL, error);
    for (size_t i = 0; ok && i < features->rows * features->columns; i++) {
        features->values[i] = logf((float)CLAMP(features->values[i], 1e-30, 1e30));
    }
    matrix_destroy(&outers);
    return ok;
}
