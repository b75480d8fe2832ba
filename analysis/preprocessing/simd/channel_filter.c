/* The loops of channel_filter.h, with one channel in each lane of a vector. */
#include "analysis/preprocessing/channel_filter.h"

#include <stdlib.h>

#include "analysis/numerics/simd/simd.h"
#include "base/memory.h"

/* Poles close to 1 need double precision, in which a sample's lanes fill two registers. */
typedef double simd_half __attribute__((vector_size(sizeof(simd_float))));
typedef float narrow_half __attribute__((vector_size(sizeof(simd_float) / 2), may_alias));

/* Samples filtered while they are still in the first-level cache. */
enum { CHUNK = 128 };

struct cascade {
    const struct filter *filter;
    simd_half delays[FILTER_SECTIONS_MAX][2][2]; /* by section, delay and half */
};

static inline simd_half widen(const simd_float *sample, int half)
{
    return __builtin_convertvector(((const narrow_half *)sample)[half], simd_half);
}

static void settle(struct cascade *cascade, const simd_float *level)
{
    struct filter_state unit;
    filter_settle(cascade->filter, &unit, 1);
    for (size_t s = 0; s < cascade->filter->count; s++) {
        for (int i = 0; i < 4; i++) {
            cascade->delays[s][i / 2][i % 2] = unit.delays[s][i / 2] * widen(level, i % 2);
        }
    }
}

/* A section spends most of its time waiting for its own last output, so two share a pass. */
static inline __attribute__((always_inline)) void run_sections(struct cascade *cascade,
                                                               size_t first, int together,
                                                               simd_half (*samples)[2],
                                                               size_t count)
{
    struct filter_section s[2];
    simd_half delays[2][2][2];
    memcpy(s, cascade->filter->sections + first, together * sizeof *s);
    memcpy(delays, cascade->delays + first, together * sizeof *delays);
    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 2
        for (int half = 0; half < 2; half++) {
            simd_half in = samples[i][half];
#pragma GCC unroll 2
            for (int k = 0; k < together; k++) {
                simd_half out = s[k].b0 * in + delays[k][0][half];
                delays[k][0][half] = s[k].b1 * in + delays[k][1][half] - s[k].a1 * out;
                delays[k][1][half] = s[k].b2 * in - s[k].a2 * out;
                in = out;
            }
            samples[i][half] = in;
        }
    }
    /* Once a channel goes flat its delays decay; rounding them to 0 keeps them from becoming
     * subnormal, which is several times slower. */
    const double tiny = 1e-15;
    for (int i = 0; i < 4 * together; i++) {
        cascade->delays[first + i / 4][i / 2 % 2][i % 2] =
            delays[i / 4][i / 2 % 2][i % 2] + tiny - tiny;
    }
}

/* Filters up to CHUNK samples in place, taking `level` from each before and adding `lift` after.
 * `step` is 1, or -1 to go backwards. */
static void run_chunk(struct cascade *cascade, simd_float *samples, ptrdiff_t step, size_t count,
                      simd_float level, simd_float lift)
{
    simd_half wide[CHUNK][2];
    for (size_t i = 0; i < count; i++) {
        for (int half = 0; half < 2; half++) {
            wide[i][half] = widen(samples + (ptrdiff_t)i * step, half) - widen(&level, half);
        }
    }
    size_t sections = cascade->filter->count;
    for (size_t s = 0; s + 1 < sections; s += 2) {
        run_sections(cascade, s, 2, wide, count);
    }
    if (sections % 2) {
        run_sections(cascade, sections - 1, 1, wide, count);
    }
    for (size_t i = 0; i < count; i++) {
        narrow_half *out = (narrow_half *)(samples + (ptrdiff_t)i * step);
        for (int half = 0; half < 2; half++) {
            out[half] = __builtin_convertvector(wide[i][half] + widen(&lift, half), narrow_half);
        }
    }
}

/* The `padding` samples beyond one end, nearest first, as changes from `level`. */
static void mirror(simd_float *padded, const simd_float *end, ptrdiff_t inwards, size_t padding,
                   simd_float level)
{
    for (size_t i = 0; i < padding; i++) {
        padded[i] = (*end - level) + (*end - end[(ptrdiff_t)(i + 1) * inwards]);
    }
}

/* Works on changes from the first sample, so that an electrode's offset costs no precision and a
 * flat channel stays exactly flat. */
static void run_both_ways(simd_float *samples, const struct filter *filter,
                          const float *const *channels, size_t count, size_t start, size_t length)
{
    _Static_assert((int)FILTER_PADDING_MAX <= (int)CHUNK, "the padding is one chunk");
    const simd_float zero = {0};
    size_t padding = filter_padding(filter, length);
    simd_float edge[FILTER_PADDING_MAX + 1];
    simd_float head[FILTER_PADDING_MAX];
    simd_float tail[FILTER_PADDING_MAX];
    simd_load(edge, channels, count, start, padding + 1);
    simd_float level = edge[0];
    mirror(head, edge, 1, padding, level);
    simd_load(edge, channels, count, start + length - padding - 1, padding + 1);
    mirror(tail, edge + padding, -1, padding, level);

    struct cascade cascade = {.filter = filter};
    if (padding > 0) {
        settle(&cascade, &head[padding - 1]);
        run_chunk(&cascade, &head[padding - 1], -1, padding, zero, zero);
    }
    for (size_t at = 0; at < length; at += CHUNK) {
        simd_load(samples + at, channels, count, start + at, MIN(CHUNK, length - at));
        run_chunk(&cascade, samples + at, 1, MIN(CHUNK, length - at), level, zero);
    }
    if (padding > 0) {
        run_chunk(&cascade, tail, 1, padding, zero, zero);
        settle(&cascade, &tail[padding - 1]);
        run_chunk(&cascade, &tail[padding - 1], -1, padding, zero, zero);
    }
    struct filter_state unused;
    double gain = filter_settle(filter, &unused, 1);
    for (size_t left = length; left > 0; left -= MIN(CHUNK, left)) {
        run_chunk(&cascade, samples + left - 1, -1, MIN(CHUNK, left), zero,
                  level * (float)(gain * gain));
    }
}

static bool run(struct filtered_channels *filtered, const struct filter *filter,
                const float *const *channels, size_t count, size_t start, size_t length,
                struct error *error)
{
    if (length > filtered->capacity) {
        free(filtered->samples);
        filtered->samples = simd_allocate(length, error);
        filtered->capacity = filtered->samples ? length : 0;
    }
    if (filtered->samples) {
        run_both_ways(filtered->samples, filter, channels, count, start, length);
    }
    return filtered->samples != NULL;
}

static void copy(float *rows, size_t count, const struct filtered_channels *filtered, size_t start,
                 size_t length)
{
    simd_store(rows, length, count, (const simd_float *)filtered->samples + start, length);
}

const struct channel_filter VARIANT(channel_filter) = {SIMD_WIDTH, run, copy};
