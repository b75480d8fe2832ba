/* The loops of class_loops.h, built for each level of vector instructions. */
#include "analysis/learning/class_loops.h"

#include "analysis/numerics/simd/simd.h"

enum { DOUBLE_WIDTH = SIMD_WIDTH / 2, THRESHOLD_STEPS = 16 };

typedef double doubles __attribute__((vector_size(sizeof(simd_float)), aligned(sizeof(double))));

static void add_means(struct matrix *means, const struct training_set *training)
{
    const struct matrix *rows = training->rows;
    size_t columns = rows->columns;
    for (size_t i = 0; i < rows->rows; i++) {
        const double *restrict row = matrix_row(rows, i);
        double *restrict sum = matrix_row(means, (size_t)training->labels[i]);
        for (size_t j = 0; j < columns; j++) {
            sum[j] += row[j];
        }
    }
    for (size_t k = 0; k < means->rows; k++) {
        double *mean = matrix_row(means, k);
        double share = 1 / (double)training->class_sizes[k];
        for (size_t j = 0; j < columns; j++) {
            mean[j] *= share;
        }
    }
}

static double subtract(double *residual, const double *row, const double *mean, size_t columns)
{
    doubles squares = {0};
    size_t j = 0;
    for (; j + DOUBLE_WIDTH <= columns; j += DOUBLE_WIDTH) {
        doubles difference = *(const doubles *)(row + j) - *(const doubles *)(mean + j);
        squares += difference * difference;
        if (residual) {
            *(doubles *)(residual + j) = difference;
        }
    }
    double square = 0;
    for (; j < columns; j++) {
        square += (row[j] - mean[j]) * (row[j] - mean[j]);
        if (residual) {
            residual[j] = row[j] - mean[j];
        }
    }
    for (int lane = 0; lane < DOUBLE_WIDTH; lane++) {
        square += squares[lane];
    }
    return square;
}

/* From the last row, since the means have just left those in the cache. */
static void measure_residuals(struct matrix *residuals, const struct matrix *means,
                              const struct training_set *training, double *squares,
                              double *fourth_powers)
{
    const struct matrix *rows = training->rows;
    for (size_t i = rows->rows; i-- > 0;) {
        double square = subtract(residuals ? matrix_row(residuals, i) : NULL, matrix_row(rows, i),
                                 matrix_row(means, (size_t)training->labels[i]), rows->columns);
        *squares += square;
        *fourth_powers += square * square;
    }
}

static void add_floats(float *restrict sums, const float *restrict values, size_t count)
{
    for (size_t j = 0; j < count; j++) {
        sums[j] += values[j];
    }
}

static void add_squares(float *restrict explained, const float *restrict sums, size_t class_size,
                        size_t count)
{
    float share = 1 / (float)class_size;
    for (size_t j = 0; j < count; j++) {
        explained[j] += sums[j] * sums[j] * share;
    }
}

/* Z-scores add up to nothing, so the largest class follows from the others and is never read. */
static void explain(float *explained, const float *scores, const struct training_set *training)
{
    size_t columns = training->rows->columns;
    const size_t *sizes = training->class_sizes;
    float *sums = explained + columns;
    float *others = sums + columns;
    size_t largest = 0;
    for (size_t k = 1; k < training->class_count; k++) {
        largest = sizes[k] > sizes[largest] ? k : largest;
    }
    for (size_t k = 0; k < training->class_count; k++) {
        if (k == largest) {
            continue;
        }
        memset(sums, 0, columns * sizeof *sums);
        for (size_t i = 0; i < training->rows->rows; i++) {
            if (training->labels[i] == (int)k) {
                add_floats(sums, scores + i * columns, columns);
            }
        }
        add_floats(others, sums, columns);
        add_squares(explained, sums, sizes[k], columns);
    }
    add_squares(explained, others, sizes[largest], columns);
}

/* Doubles the level while enough values reach it, then bisects. */
static float find_threshold(const float *values, size_t count, size_t wanted)
{
    float low = 0;
    float high = INFINITY;
    for (int step = 0; step < THRESHOLD_STEPS; step++) {
        float level = isinf(high) ? 2 * low + 4 : (low + high) / 2;
        uint32_t reaching = 0;
        for (size_t j = 0; j < count; j++) {
            reaching += values[j] >= level;
        }
        *(reaching >= wanted ? &low : &high) = level;
        if (reaching >= wanted && reaching <= wanted + wanted / 4) {
            break;
        }
    }
    return low;
}

const struct class_loops VARIANT(class_loops) = {add_means, measure_residuals, explain,
                                                 find_threshold};
