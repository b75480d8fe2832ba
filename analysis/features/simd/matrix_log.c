/* The logarithms of many small matrices at once, for the tangent space. One at a time through
 * LAPACK they take ten times as long, which adds several seconds to `auto` on a study of 21 people
 * (tests/bench/bench_twins.py).
 *
 * The method is one-sided Jacobi: rotating the columns of G = W L until they are orthogonal leaves
 * G Gᵀ as it was, and makes each column an eigenvector whose squared length is its eigenvalue. It
 * has no branches, so it suits SIMD, and it keeps small eigenvalues accurate in single precision.
 */
#include "analysis/features/covariance.h"

#include <stdlib.h>

#include "analysis/numerics/simd/simd.h"
#include "base/memory.h"

enum { SWEEPS_MAX = 30 };

/* Columns at a smaller cosine count as orthogonal. */
static const float tolerance = 1e-6F;

/* Convergence is quadratic, so a sweep that meets no larger cosine is the last one needed. */
static const float nearly_done = 3e-4F;

struct jacobi {
    size_t size;
    simd_float *columns;  /* size × size */
    simd_float *other;    /* size × size: the factor before, and the logarithm after */
    simd_float *squares;  /* of each column's length */
    simd_float *products; /* of each pair in a round; then the pair's cosine */
    simd_float *sines;
};

static inline simd_float dot(const simd_float *a, const simd_float *b, size_t count)
{
    simd_float even = count % 2 ? a[count - 1] * b[count - 1] : (simd_float){0};
    simd_float odd = {0};
    for (size_t i = 0; i + 1 < count; i += 2) {
        even += a[i] * b[i];
        odd += a[i + 1] * b[i + 1];
    }
    return even + odd;
}

static void whiten(const struct jacobi *jacobi, const double *whitener)
{
    size_t size = jacobi->size;
    memset(jacobi->columns, 0, size * size * sizeof(simd_float));
    for (size_t column = 0; column < size; column++) {
        for (size_t k = column; k < size; k++) {
            simd_float factor = jacobi->other[k * size + column];
            for (size_t row = 0; row < size; row++) {
                jacobi->columns[column * size + row] += (float)whitener[k * size + row] * factor;
            }
        }
    }
}

static void measure_columns(const struct jacobi *jacobi)
{
    for (size_t i = 0; i < jacobi->size; i++) {
        const simd_float *column = jacobi->columns + i * jacobi->size;
        jacobi->squares[i] = dot(column, column, jacobi->size);
    }
}

/* Rotates each pair of columns p < q with p + q = `sum`. They share no column, so the three steps
 * overlap in the processor. Returns the lanes that met a large cosine. */
static simd_ints rotate_pairs(const struct jacobi *jacobi, size_t sum, simd_ints active)
{
    size_t size = jacobi->size;
    size_t first = sum < size ? 0 : sum - size + 1;
    size_t end = (sum + 1) / 2;
    simd_ints unfinished = {0};
    for (size_t p = first; p < end; p++) {
        jacobi->products[p] =
            dot(jacobi->columns + p * size, jacobi->columns + (sum - p) * size, size);
    }
    for (size_t p = first; p < end; p++) {
        simd_float product = jacobi->products[p];
        simd_float scale = jacobi->squares[p] * jacobi->squares[sum - p];
        simd_ints rotates = active & (product * product > tolerance * tolerance * scale);
        unfinished |= product * product > nearly_done * nearly_done * scale;
        simd_float tangent =
            simd_jacobi_tangent(jacobi->squares[p], jacobi->squares[sum - p], product, rotates);
        jacobi->products[p] = 1 / simd_sqrt(1 + tangent * tangent);
        jacobi->sines[p] = tangent * jacobi->products[p];
        jacobi->squares[p] -= tangent * product;
        jacobi->squares[sum - p] += tangent * product;
    }
    for (size_t p = first; p < end; p++) {
        simd_float *a = jacobi->columns + p * size;
        simd_float *b = jacobi->columns + (sum - p) * size;
        simd_float cosine = jacobi->products[p];
        simd_float sine = jacobi->sines[p];
        for (size_t i = 0; i < size; i++) {
            simd_float old_a = a[i];
            simd_float old_b = b[i];
            a[i] = cosine * old_a - sine * old_b;
            b[i] = sine * old_a + cosine * old_b;
        }
    }
    return unfinished;
}

static bool any(simd_ints condition)
{
    int32_t all = 0;
    for (int lane = 0; lane < SIMD_WIDTH; lane++) {
        all |= condition[lane];
    }
    return all != 0;
}

/* A lane that is done rotates no further, so its result does not depend on its neighbours. */
static void orthogonalise(const struct jacobi *jacobi)
{
    simd_ints active = ~(simd_ints){0};
    measure_columns(jacobi);
    for (int sweep = 0; sweep < SWEEPS_MAX && any(active); sweep++) {
        simd_ints unfinished = {0};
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
    memset(jacobi->other, 0, size * (size + 1) / 2 * sizeof(simd_float));
    for (size_t k = 0; k < size; k++) {
        const simd_float *vector = jacobi->columns + k * size;
        simd_float weight = simd_ratio(simd_log(jacobi->squares[k]), jacobi->squares[k], 0);
        simd_float *cell = jacobi->other;
        for (size_t row = 0; row < size; row++) {
            simd_float scaled = weight * vector[row];
            for (size_t column = row; column < size; column++) {
                *cell++ += scaled * vector[column];
            }
        }
    }
}

bool VARIANT(matrix_logs)(float *logs, const double *whitener, const float *factors, size_t count,
                          size_t size, struct error *error)
{
    size_t cells = size * size;
    size_t triangle = triangle_length(size);
    simd_float *memory = simd_allocate(2 * cells + 3 * size, error);
    if (!memory) {
        return false;
    }
    simd_float *rest = memory + 2 * cells;
    struct jacobi jacobi = {size, memory, memory + cells, rest, rest + size, rest + 2 * size};
    for (size_t first = 0; first < count; first += SIMD_WIDTH) {
        size_t used = MIN(count - first, SIMD_WIDTH);
        const float *matrices[SIMD_WIDTH];
        for (size_t lane = 0; lane < used; lane++) {
            matrices[lane] = factors + (first + lane) * cells;
        }
        simd_load(jacobi.other, matrices, used, 0, cells);
        whiten(&jacobi, whitener);
        orthogonalise(&jacobi);
        assemble(&jacobi);
        simd_store(logs + first * triangle, triangle, used, jacobi.other, triangle);
    }
    free(memory);
    return true;
}
