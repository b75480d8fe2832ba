/* The loops of layer_loops.h, built for each level of vector instructions. */
#include "analysis/learning/networks/layer_loops.h"
#include "analysis/numerics/simd/simd.h"
#include "base/memory.h"
#include "base/os/libc.h"

/* A tile of outputs and a group of taps fill 16 registers. A run of taps fits the nearest cache. */
enum { TILE = 8, TAP_GROUP = 4, TAP_RUN = 128 };

static const int32_t lane_numbers[SIMD_WIDTH_MAX] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                     8, 9, 10, 11, 12, 13, 14, 15};

static inline simd_ints numbered_from(size_t first)
{
    simd_ints numbers;
    memcpy(&numbers, lane_numbers, sizeof numbers);
    return numbers + (int32_t)first;
}

static inline void correlate_tile(float *out, const float *taps, const float *signal,
                                  size_t tap_count, size_t stride)
{
    simd_float sums[TILE] = {{0}};
    size_t k = 0;
    for (; k + TAP_GROUP <= tap_count; k += TAP_GROUP) {
#pragma GCC unroll 16
        for (size_t at = 0; at < TILE + TAP_GROUP - 1; at++) {
            simd_float value = simd_at(signal + (k + at) * stride);
#pragma GCC unroll 4
            for (size_t j = 0; j < TAP_GROUP; j++) {
                if (at >= j && at - j < TILE) {
                    sums[at - j] += value * simd_at(taps + (k + j) * stride);
                }
            }
        }
    }
    for (; k < tap_count; k++) {
#pragma GCC unroll 8
        for (size_t n = 0; n < TILE; n++) {
            sums[n] += simd_at(signal + (k + n) * stride) * simd_at(taps + k * stride);
        }
    }
#pragma GCC unroll 8
    for (size_t n = 0; n < TILE; n++) {
        simd_add_to(out + n * stride, sums[n]);
    }
}

static inline void correlate_run(float *out, const float *taps, const float *signal, size_t count,
                                 size_t tap_count, size_t stride)
{
    size_t n = 0;
    for (; n + TILE <= count; n += TILE) {
        correlate_tile(out + n * stride, taps, signal + n * stride, tap_count, stride);
    }
    for (; n < count; n++) {
        simd_float sum = {0};
        for (size_t k = 0; k < tap_count; k++) {
            sum += simd_at(signal + (n + k) * stride) * simd_at(taps + k * stride);
        }
        simd_add_to(out + n * stride, sum);
    }
}

static void correlate(float *out, const float *taps, const float *signal, size_t count,
                      size_t tap_count, size_t channels)
{
    for (size_t k = 0; k < tap_count; k += TAP_RUN) {
        for (size_t c = 0; c < channels; c += SIMD_WIDTH) {
            size_t at = k * channels + c;
            correlate_run(out + c, taps + at, signal + at, count, MIN(tap_count - k, TAP_RUN),
                          channels);
        }
    }
}

static void accumulate(float *restrict sums, float *restrict products, const float *a,
                       const float *b, const float *centre, size_t count, size_t period)
{
    for (size_t start = 0; start < count; start += period) {
        size_t length = MIN(period, count - start);
        for (size_t i = 0; i < length; i++) {
            float centred = b[start + i] - centre[i];
            float value = a ? a[start + i] : centred;
            sums[i] += value;
            products[i] += value * centred;
        }
    }
}

static void combine(float *restrict out, const float *a, const float *a_scale, const float *b,
                    const float *b_scale, const float *shift, size_t count, size_t period)
{
    for (size_t start = 0; start < count; start += period) {
        size_t length = MIN(period, count - start);
        for (size_t i = 0; i < length; i++) {
            float rest = b ? b[start + i] * b_scale[i] + shift[i] : shift[i];
            out[start + i] = a[start + i] * a_scale[i] + rest;
        }
    }
}

/* Sets out[i] = function(in[i], i, context) a vector at a time, with a short one at the end. */
static inline void map(float *out, const float *in, size_t count,
                       simd_float (*function)(simd_float, size_t, const void *),
                       const void *context)
{
    size_t i = 0;
    for (; i + SIMD_WIDTH <= count; i += SIMD_WIDTH) {
        simd_put(out + i, function(simd_at(in + i), i, context));
    }
    simd_float last = {0};
    memcpy(&last, in + i, (count - i) * sizeof *in);
    last = function(last, i, context);
    memcpy(out + i, &last, (count - i) * sizeof *out);
}

static inline simd_float elu_of(simd_float x, size_t at, const void *context)
{
    (void)at;
    (void)context;
    /* e^x = 2^n × e^r with |r| ≤ ½ log 2, where the series is good to 2 parts in 10⁷. */
    simd_float low = simd_max(simd_min(x, simd_of(0)), simd_of(-30));
    simd_ints n = __builtin_convertvector(low * (float)M_LOG2E - 0.5F, simd_ints);
    simd_float r = low - simd_from_ints(n) * (float)M_LN2;
    simd_float tail = 1.0F / 6 + r * (1.0F / 24 + r * (1.0F / 120 + r * (1.0F / 720)));
    simd_float power = (simd_float)((n + 127) << 23);
    return simd_select(x < 0, power * r * (1 + r * (0.5F + r * tail)) + (power - 1), x);
}

static void elu(float *out, const float *in, size_t count)
{
    map(out, in, count, elu_of, NULL);
}

static void elu_gradients(float *restrict out, const float *gradients, const float *output,
                          size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float rise = output[i] + 1;
        out[i] = gradients[i] * (rise < 1 ? rise : 1);
    }
}

struct dropping {
    float share;
    uint32_t seed;
};

/* A hash of each position decides, so every level of vectors drops the same values. */
static inline simd_float dropped(simd_float x, size_t at, const void *context)
{
    typedef uint32_t simd_bits __attribute__((vector_size(sizeof(simd_float))));
    const struct dropping *dropping = context;
    simd_bits bits = (simd_bits)numbered_from(at) * 0x9e3779b9U + dropping->seed;
    bits = (bits ^ bits >> 16) * 0x85ebca6bU;
    bits = (bits ^ bits >> 13) * 0xc2b2ae35U;
    simd_ints kept = (simd_ints)(bits >> 8) >= (int32_t)(dropping->share * 0x1p24F);
    return simd_select(kept, x * (1 / (1 - dropping->share)), simd_of(0));
}

static void drop(float *out, const float *in, size_t count, float share, uint32_t seed)
{
    map(out, in, count, dropped, &(struct dropping){share, seed});
}

static void largest(float *out, int32_t *positions, const float *in, size_t start,
                    const struct pool_window *window)
{
    for (size_t next = 0; next < window->channels; next += SIMD_WIDTH) {
        size_t c = MIN(next, window->channels - SIMD_WIDTH); /* the last overlaps the one before */
        simd_float best = simd_at(in + start + c);
        simd_ints where = numbered_from(start + c);
        for (size_t row = 0; row < window->rows; row++) {
            for (size_t column = row == 0; column < window->columns; column++) {
                size_t at = start + row * window->row_stride + column * window->channels + c;
                simd_float value = simd_at(in + at);
                simd_ints higher = value > best;
                best = simd_select(higher, value, best);
                where = (higher & numbered_from(at)) | (~higher & where);
            }
        }
        simd_put(out + c, best);
        memcpy(positions + c, &where, sizeof where);
    }
}

static void adam(float *restrict weights, const float *restrict gradients, float *restrict first,
                 float *restrict second, size_t count, struct adam_step step)
{
    for (size_t i = 0; i < count; i++) {
        float gradient = gradients[i] + step.weight_decay * weights[i];
        first[i] += (float)(1 - ADAM_FIRST_DECAY) * (gradient - first[i]);
        second[i] += (float)(1 - ADAM_SECOND_DECAY) * (gradient * gradient - second[i]);
        weights[i] -= step.rate * first[i] / (sqrtf(second[i]) * step.root_scale + 1e-8F);
    }
}

const struct layer_loops VARIANT(layer_loops) = {correlate,     accumulate, combine, elu,
                                                 elu_gradients, drop,       largest, adam};
