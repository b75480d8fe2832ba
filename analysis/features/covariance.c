#include "analysis/features/covariance.h"

#include <math.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/moments.h"
#include "base/memory.h"
#include "base/workers.h"

static const double least_variance = 1e-10; /* µV², for a trial that is flat on every channel */

size_t triangle_length(size_t side)
{
    return side * (side + 1) / 2;
}

size_t triangle_side(size_t length)
{
    return (size_t)sqrt(2 * (double)length);
}

void triangle_unpack(double *square, const double *triangle, size_t side)
{
    for (size_t i = 0; i < side; i++) {
        for (size_t j = i; j < side; j++) {
            square[i * side + j] = square[j * side + i] = *triangle++;
        }
    }
}

struct estimation {
    struct matrix *covariances;
    const struct epochs *epochs;
    struct matrix scratch; /* a row a worker: a square matrix, then the centred epoch */
    struct progress *progress;
    atomic_size_t done;
};

/* Chen, Wiesel, Eldar and Hero (2010), in scikit-learn's form. `upper` is 0 below its diagonal. */
static void shrink(double *triangle, const double *upper, size_t size, size_t samples)
{
    int cells = (int)(size * size);
    int step = (int)size + 1; /* along the diagonal */
    double variance = cblas_dasum((int)size, upper, step) / (double)size;
    double mean_square = (2 * cblas_ddot(cells, upper, 1, upper, 1) -
                          cblas_ddot((int)size, upper, step, upper, step)) /
                         cells;
    double top = mean_square + variance * variance;
    double bottom = (double)(samples + 1) * (mean_square - variance * variance / (double)size);
    double share = bottom > top ? top / bottom : 1;
    for (size_t i = 0; i < size; i++) {
        for (size_t j = i; j < size; j++) {
            *triangle++ = (1 - share) * upper[i * size + j] +
                          (i == j ? MAX(share * variance, least_variance) : 0);
        }
    }
}

static bool estimate_one(void *context, size_t trial, int worker, struct error *error)
{
    struct estimation *estimation = context;
    const struct epoch *epoch = &estimation->epochs->items[trial];
    size_t size = estimation->epochs->channels.count;
    size_t length = epoch->length;
    double *upper = matrix_row(&estimation->scratch, (size_t)worker);
    double *centred = upper + size * size;
    for (size_t c = 0; c < size; c++) {
        double mean = signal_mean(epoch->samples + c * length, length);
        for (size_t i = c * length; i < (c + 1) * length; i++) {
            centred[i] = epoch->samples[i] - mean;
        }
    }
    cblas_dsyrk(CblasRowMajor, CblasUpper, CblasNoTrans, (int)size, (int)length, 1 / (double)length,
                centred, (int)length, 0, upper, (int)size);
    shrink(matrix_row(estimation->covariances, trial), upper, size, length);
    progress_report(estimation->progress, "Computing covariances",
                    (double)++estimation->done / (double)estimation->epochs->count);
    return progress_continue(estimation->progress, error);
}

bool covariances_estimate(struct matrix *covariances, const struct epochs *epochs, int threads,
                          struct progress *progress, struct error *error)
{
    size_t size = epochs->channels.count;
    threads = workers_count(threads);
    struct estimation estimation = {covariances, epochs, .progress = progress};
    bool ok = matrix_unset(covariances, epochs->count, triangle_length(size), error) &&
              matrix_zeros(&estimation.scratch, (size_t)threads, size * (size + epochs->longest),
                           error) &&
              workers_run(threads, epochs->count, estimate_one, &estimation, error);
    matrix_destroy(&estimation.scratch);
    return ok;
}
