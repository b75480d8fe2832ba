/* One-sided Jacobi: rotating the columns of G = W L until they are orthogonal leaves G Gᵀ as it
 * was, and makes each column an eigenvector whose squared length is its eigenvalue. It has no
 * branches, so it suits lanes, and it keeps small eigenvalues accurate in single precision. */
#include "analysis/features/matrix_log.h"

#include <stdlib.h>

#include "analysis/signal/lanes/lanes.h"
#include "base/memory.h"

enum { SWEEPS_MAX = 30 };

/* Columns at a smaller cosine count as orthogonal. */
static const float tolerance = 1e-6F;

/* Convergence is quadratic, so a sweep that meets no larger cosine is the last one needed. */
static const float nearly_done = 3e-4F;

struct jacobi {
    size_t size;
    lanes *columns;  /* size × size */
    lanes *other;    /* size × size: the factor before, and the logarithm after */
    lanes *squares;  /* of each column's length */
    lanes *products; /* of each pair in a round; then the pair's cosine */
    lanes *sines;
};

static inline lanes dot(const lanes *a, const lanes *b, size_t count)
{
    lanes even = count % 2 ? a[count - 1] * b[count - 1] : (lanes){0};
    lanes odd = {0};
    for (size_t i = 0; i + 1 < count; i += 2) {
        even += a[i] * b[i];
        odd += a[i + 1] * b[i + 1];
    }
    return even + odd;
}

static void whiten(const struct jacobi *jacobi, const double *whitener)
{
    size_t size = jacobi->size;
    memset(jacobi->columns, 0, size * size * sizeof(lanes));
    for (size_t column = 0; column < size; column++) {
        for (size_t k = column; k < size; k++) {
            lanes factor = jacobi->other[k * size + column];
            for (size_t row = 0; row < size; row++) {
                jacobi->columns[column * size + row] += (float)whitener[k * size + row] * factor;
            }
        }
    }
}

static void measure_columns(const struct jacobi *jacobi)
{
    for (size_t i = 0; i < jacobi->size; i++) {
        const lanes *column = jacobi->columns + i * jacobi->size;
        jacobi->squares[i] = dot(column, column, jacobi->size);
    }
}

/* Rotates each pair of columns p < q with p + q = `sum`. They share no column, so the three steps
 * overlap in the processor. Returns the lanes that met a large cosine. */
static lane_ints rotate_pairs(const struct jacobi *jacobi, size_t sum, lane_ints active)
{
    size_t size = jacobi->size;
    size_t first = sum < size ? 0 : sum - size + 1;
    size_t end = (sum + 1) / 2;
    lane_ints unfinished = {0};
    for (size_t p = first; p < end; p++) {
        jacobi->products[p] =
            dot(jacobi->columns + p * size, jacobi->columns + (sum - p) * size, size);
    }
    for (size_t p = first; p < end; p++) {
        lanes product = jacobi->products[p];
        lanes scale = jacobi->squares[p] * jacobi->squares[sum - p];
        lane_ints turns = active & (product * product > tolerance * tolerance * scale);
        unfinished |= product * product > nearly_done * nearly_done * scale;
        lanes tangent =
            lanes_jacobi_tangent(jacobi->squares[p], jacobi->squares[sum - p], product, turns);
        jacobi->products[p] = 1 / lanes_sqrt(1 + tangent * tangent);
        jacobi->sines[p] = tangent * jacobi->products[p];
        jacobi->squares[p] -= tangent * product;
        jacobi->squares[sum - p] += tangent * product;
    }
    for (size_t p = first; p < end; p++) {
        lanes *a = jacobi->columns + p * size;
        lanes *b = jacobi->columns + (sum - p) * size;
        lanes cosine = jacobi->products[p];
        lanes sine = jacobi->sines[p];
        for (size_t i = 0; i < size; i++) {
            lanes old_a = a[i];
            lanes old_b = b[i];
            a[i] = cosine * old_a - sine * old_b;
            b[i] = sine * old_a + cosine * old_b;
        }
    }
    return unfinished;
}

static bool any(lane_ints condition)
{
    int32_t all = 0;
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        all |= condition[lane];
    }
    return all != 0;
}

/* A lane that is done turns no further, so its result does not depend on its neighbours. */
static void orthogonalise(const struct jacobi *jacobi)
{
    lane_ints active = ~(lane_ints){0};
    measure_columns(jacobi);
    for (int sweep = 0; sweep < SWEEPS_MAX && any(active); sweep++) {
        lane_ints unfinished = {0};
        for (size_t sum = 1; sum + 2 < 2 * jacobi->size; sum++) {
            unfinished |= rotate_pairs(jacobi, sum, active);
        }
        active &= unfinished;
        measure_columns(jacobi);
    }
}

static void assemble(const struct jacobi *jacobi)
{
    size_t size = jacobi->size;
    memset(jacobi->other, 0, size * (size + 1) / 2 * sizeof(lanes));
    for (size_t k = 0; k < size; k++) {
        const lanes *vector = jacobi->columns + k * size;
        lanes weight = lanes_ratio(lanes_log(jacobi->squares[k]), jacobi->squares[k], 0);
        lanes *cell = jacobi->other;
        for (size_t row = 0; row < size; row++) {
            lanes scaled = weight * vector[row];
            for (size_t column = row; column < size; column++) {
                *cell++ += scaled * vector[column];
            }
        }
    }
}

bool VARIANT(matrix_logs)(float *logs, size_t stride, const double *whitener, const float *factors,
                          size_t count, size_t size, struct error *error)
{
    size_t cells = size * size;
    lanes *memory = lanes_allocate(2 * cells + 3 * size, error);
    if (!memory) {
        return false;
    }
    lanes *rest = memory + 2 * cells;
    struct jacobi jacobi = {size, memory, memory + cells, rest, rest + size, rest + 2 * size};
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        size_t used = MIN(count - first, LANE_COUNT);
        const float *matrices[LANE_COUNT];
        for (size_t lane = 0; lane < used; lane++) {
            matrices[lane] = factors + (first + lane) * cells;
        }
        lanes_load(jacobi.other, matrices, used, 0, cells);
        whiten(&jacobi, whitener);
        orthogonalise(&jacobi);
        assemble(&jacobi);
        lanes_store(logs + first * stride, stride, used, jacobi.other, size * (size + 1) / 2);
    }
    free(memory);
    return true;
}
