/* Sotto's own numerical code and the library calls that could replace it, for bench_twins.py. */
#include <math.h>
#include <stdlib.h>

#include "analysis/features/covariance.h"
#include "analysis/numerics/matrix.h"
#include "analysis/numerics/ranking.h"

static struct error error;

const char *bridge_message(void)
{
    return error.message;
}

/* The tangent vectors of `count` matrices, which `pointers` has room to list. */
bool bridge_own_logs(double *triangles, double *whitener, size_t count, size_t size)
{
    struct matrix logs;
    bool ok =
        tangent_space_apply(&logs, &(struct matrix){whitener, 1, size * size},
                            &(struct matrix){triangles, count, triangle_length(size)}, &error);
    matrix_destroy(&logs);
    return ok;
}

/* `scratch` holds two matrices. */
bool bridge_lapack_logs(double *scratch, const double *matrices, const double *whitener,
                        size_t count, size_t size)
{
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        symmetric_sandwich(scratch, whitener, matrices + i * size * size, size,
                           scratch + size * size);
        ok = symmetric_apply(scratch, size, log, &error);
    }
    return ok;
}

static int compare_ranked(const void *first, const void *second)
{
    const struct ranked *a = first;
    const struct ranked *b = second;
    int by_position = (a->position > b->position) - (a->position < b->position);
    return a->value != b->value ? (a->value > b->value) - (a->value < b->value) : by_position;
}

/* Sorts each of `count` rows. `items` has room for two. */
bool bridge_sort_rows(struct ranked *items, const double *values, size_t count, size_t length,
                      bool with_qsort)
{
    for (size_t row = 0; row < count; row++) {
        for (uint32_t i = 0; i < length; i++) {
            items[i] = (struct ranked){values[row * length + i], i};
        }
        if (with_qsort) {
            qsort(items, length, sizeof *items, compare_ranked);
        } else {
            ranking_sort(items, length);
        }
    }
    return true;
}
