/* Common spatial patterns. With the classes' covariances whitened to sum to the identity, let D be
 * each one's departure from their mean. The filters are the leading eigenvectors of the sum of D².
 * For two classes those are the classic ones; for more, they diagonalise all classes wherever that
 * is possible. Either way a fit is one eigenproblem. */
#include "analysis/features/covariance.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/symmetric.h"
#include "base/memory.h"
#include <string.h>

/* Writes the mean of each class that is present, one after another. Returns how many are. */
static size_t average_classes(double *means, const struct covariances *training, const int *labels,
                              size_t class_count)
{
    size_t cells = training->size * training->size;
    size_t present = 0;
    for (size_t class = 0; class < class_count; class ++) {
        double *mean = means + present * cells;
        size_t members = 0;
        for (size_t i = 0; i < training->count; i++) {
            if ((size_t)labels[i] == class) {
                cblas_daxpy((int)cells, 1, training->matrices[i], 1, mean, 1);
                members++;
            }
        }
        if (members > 0) {
            cblas_dscal((int)cells, 1 / (double)members, mean, 1);
            present++;
        }
    }
    return present;
}

/* `work` is three zeroed matrices. Overwrites the means. */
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

bool csp_fit(struct matrix *filters, size_t count, const struct covariances *training,
             const int *labels, size_t class_count, struct error *error)
{
    size_t size = training->size;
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

bool csp_apply(const struct matrix *filters, const struct covariances *covariances, float *features,
               size_t stride, struct error *error)
{
    size_t size = filters->columns;
    size_t cells = size * size;
    /* A filter's variance wᵀ C w is the dot product of C with w wᵀ. */
    double *outers = allocate(filters->rows, (cells + 1) * sizeof *outers, error);
    if (!outers) {
        return false;
    }
    double *variances = outers + filters->rows * cells;
    for (size_t f = 0; f < filters->rows; f++) {
        const double *filter = filters->values + f * size;
        cblas_dger(CblasRowMajor, (int)size, (int)size, 1, filter, 1, filter, 1, outers + f * cells,
                   (int)size);
    }
    for (size_t i = 0; i < covariances->count; i++) {
        cblas_dgemv(CblasRowMajor, CblasNoTrans, (int)filters->rows, (int)cells, 1, outers,
                    (int)cells, covariances->matrices[i], 1, 0, variances, 1);
        for (size_t f = 0; f < filters->rows; f++) {
            features[i * stride + f] = logf((float)CLAMP(variances[f], 1e-30, 1e30));
        }
    }
    free(outers);
    return true;
}
