#include "analysis/features/covariance.h"

#include <stdlib.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/moments.h"
#include "base/memory.h"
#include "base/workers.h"

static const double least_variance = 1e-10; /* µV², for a trial that is flat on every channel */

struct estimation {
    struct covariances *covariances;
    const struct epochs *epochs;
    double *centred; /* one longest epoch a worker */
    struct progress *progress;
    atomic_size_t done;
};

/* Chen, Wiesel, Eldar and Hero (2010), in scikit-learn's form. */
static void shrink(double *matrix, size_t size, size_t samples)
{
    int cells = (int)(size * size);
    double variance = cblas_dasum((int)size, matrix, (int)size + 1) / (double)size;
    double mean_square = cblas_ddot(cells, matrix, 1, matrix, 1) / cells;
    double top = mean_square + variance * variance;
    double bottom = (double)(samples + 1) * (mean_square - variance * variance / (double)size);
    double share = bottom > top ? top / bottom : 1;
    cblas_dscal(cells, 1 - share, matrix, 1);
    for (size_t i = 0; i < size; i++) {
        matrix[i * size + i] += MAX(share * variance, least_variance);
    }
}

static bool estimate_one(void *context, size_t trial, int worker, struct error *error)
{
    struct estimation *estimation = context;
    const struct epoch *epoch = &estimation->epochs->items[trial];
    size_t size = estimation->covariances->size;
    size_t length = epoch->length;
    double *centred = estimation->centred + (size_t)worker * size * estimation->epochs->longest;
    for (size_t c = 0; c < size; c++) {
        double mean = signal_mean(epoch->samples + c * length, length);
        for (size_t i = c * length; i < (c + 1) * length; i++) {
            centred[i] = epoch->samples[i] - mean;
        }
    }
    double *matrix = estimation->covariances->storage + trial * size * size;
    cblas_dsyrk(CblasRowMajor, CblasUpper, CblasNoTrans, (int)size, (int)length, 1 / (double)length,
                centred, (int)length, 0, matrix, (int)size);
    for (size_t row = 1; row < size; row++) {
        for (size_t column = 0; column < row; column++) {
            matrix[row * size + column] = matrix[column * size + row];
        }
    }
    shrink(matrix, size, length);
    estimation->covariances->matrices[trial] = matrix;
    progress_report(estimation->progress, "Computing covariances",
                    (double)++estimation->done / (double)estimation->epochs->count);
    return progress_continue(estimation->progress, error);
}

bool covariances_estimate(struct covariances *covariances, const struct epochs *epochs, int threads,
                          struct progress *progress, struct error *error)
{
    size_t size = epochs->channels.count;
    threads = workers_count(threads);
    *covariances =
        (struct covariances){allocate(epochs->count, sizeof(double *), error), epochs->count, size,
                             allocate(epochs->count, size * size * sizeof(double), error)};
    struct estimation estimation = {
        covariances, epochs,
        allocate((size_t)threads * size, epochs->longest * sizeof(double), error), progress};
    bool ok = covariances->matrices && covariances->storage && estimation.centred &&
              workers_run(threads, epochs->count, estimate_one, &estimation, error);
    free(estimation.centred);
    return ok;
}

void covariances_destroy(struct covariances *covariances)
{
    free(covariances->matrices);
    free(covariances->storage);
    *covariances = (struct covariances){0};
}
