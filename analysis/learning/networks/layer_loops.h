/* The inner loops of the layers and of Adam, at the processor's level of vector instructions,
 * and their matrix products, by BLAS. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/vector_level.h"

/* A max pool's window: `rows` × `columns` places of `channels` values, at least one vector. */
struct pool_window {
    size_t rows, columns, channels, row_stride;
};

struct adam_step {
    float rate;         /* the learning rate, with the correction of the first moment */
    float root_scale;   /* the correction of the second moment's root */
    float weight_decay; /* times the weight, added to its gradient */
};

#define ADAM_FIRST_DECAY 0.9
#define ADAM_SECOND_DECAY 0.999

struct layer_loops {
    /* out[n][c] += Σ taps[k][c] × signal[n + k][c], for n below `count` and k below `tap_count`.
     * `channels` is a multiple of SIMD_WIDTH_MAX. */
    void (*correlate)(float *out, const float *taps, const float *signal, size_t count,
                      size_t tap_count, size_t channels);

    /* These go through `count` values, and start again in the other arrays every `period`.
     * sums += a, and products += a × (b - centre); or (b - centre)² if `a` is NULL. */
    void (*accumulate)(float *sums, float *products, const float *a, const float *b,
                       const float *centre, size_t count, size_t period);
    /* out = a × a_scale + b × b_scale + shift, where `b` may be NULL. */
    void (*combine)(float *out, const float *a, const float *a_scale, const float *b,
                    const float *b_scale, const float *shift, size_t count, size_t period);

    void (*elu)(float *out, const float *in, size_t count);
    void (*elu_gradients)(float *out, const float *gradients, const float *output, size_t count);
    /* The same seed drops the same positions. */
    void (*drop)(float *out, const float *in, size_t count, float share, uint32_t seed);
    /* Gives each channel's largest value and its position, for the window at in[start]. */
    void (*largest)(float *out, int32_t *positions, const float *in, size_t start,
                    const struct pool_window *window);

    void (*adam)(float *weights, const float *gradients, float *first, float *second, size_t count,
                 struct adam_step step);
};

extern const struct layer_loops VARIANT_NAMES(layer_loops);

const struct layer_loops *layer_loops(void);

/* A row-major factor of a product. `stride` is the distance between the rows as they are stored. */
struct factor {
    const float *values;
    size_t stride;
    enum CBLAS_TRANSPOSE transpose;
};

static inline struct factor plain(const float *values, size_t stride)
{
    return (struct factor){values, stride, CblasNoTrans};
}

static inline struct factor transposed(const float *values, size_t stride)
{
    return (struct factor){values, stride, CblasTrans};
}

enum product_mode { PRODUCT_SET, PRODUCT_ADD };

/* `result` is rows × columns, and each of its values is a sum of `depth` terms. */
static inline void multiply(enum product_mode mode, float *result, size_t stride, struct factor a,
                            struct factor b, size_t rows, size_t columns, size_t depth)
{
    /* For one row, as in decoding, the general product spends most of its time repacking b. */
    if (rows == 1 && a.transpose == CblasNoTrans && b.transpose == CblasNoTrans) {
        memset(result, 0, mode == PRODUCT_SET ? columns * sizeof *result : 0);
        cblas_sgemv(CblasRowMajor, CblasTrans, (int)depth, (int)columns, 1, b.values, (int)b.stride,
                    a.values, 1, 1, result, 1);
        return;
    }
    cblas_sgemm(CblasRowMajor, a.transpose, b.transpose, (int)rows, (int)columns, (int)depth, 1,
                a.values, (int)a.stride, b.values, (int)b.stride, mode == PRODUCT_ADD ? 1 : 0,
                result, (int)stride);
}
