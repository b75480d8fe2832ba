#include "analysis/signal/channel_filter.h"

#include <stdlib.h>

#include "analysis/signal/lanes/lanes.h"
#include "base/memory.h"

/* Poles close to 1 need double precision, in which a sample's lanes fill two registers. */
typedef double half_lanes __attribute__((vector_size(sizeof(lanes))));
typedef float narrow_half __attribute__((vector_size(sizeof(lanes) / 2), may_alias));

/* Samples filtered while they are still in the first-level cache. */
enum { CHUNK = 128 };

struct cascade {
    const struct filter *filter;
    half_lanes delays[FILTER_SECTIONS_MAX][2][2]; /* by section, delay and half */
};

static inline half_lanes widen(const lanes *sample, int half)
{
    return __builtin_convertvector(((const narrow_half *)sample)[half], half_lanes);
}

static void settle(struct cascade *cascade, const lanes *level)
{
    struct filter_state unit;
    filter_settle(cascade->filter, &unit, 1);
    for (size_t s = 0; s < cascade->filter->count; s++) {
        for (int i = 0; i < 4; i++) {
            cascade->delays[s][i / 2][i % 2] = unit.delays[s][i / 2] * widen(level, i % 2);
        }
    }
}

static void run_section(struct filter_section s, half_lanes delays[2][2], half_lanes (*samples)[2],
                        size_t count)
{
    half_lanes first[2] = {delays[0][0], delays[0][1]};
    half_lanes second[2] = {delays[1][0], delays[1][1]};
    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 2
        for (int half = 0; half < 2; half++) {
            half_lanes in = samples[i][half];
            half_lanes out = s.b0 * in + first[half];
            first[half] = s.b1 * in + second[half] - s.a1 * out;
            second[half] = s.b2 * in - s.a2 * out;
            samples[i][half] = out;
        }
    }
    for (int half = 0; half < 2; half++) {
        delays[0][half] = first[half];
        delays[1][half] = second[half];
    }
}

/* Filters up to CHUNK samples in place, taking `level` from each before and adding `lift` after.
 * `step` is 1, or -1 to go backwards. */
static void run_chunk(struct cascade *cascade, lanes *samples, ptrdiff_t step, size_t count,
                      lanes level, lanes lift)
{
    half_lanes wide[CHUNK][2];
    for (size_t i = 0; i < count; i++) {
        for (int half = 0; half < 2; half++) {
            wide[i][half] = widen(samples + (ptrdiff_t)i * step, half) - widen(&level, half);
        }
    }
    for (size_t s = 0; s < cascade->filter->count; s++) {
        run_section(cascade->filter->sections[s], cascade->delays[s], wide, count);
    }
    for (size_t i = 0; i < count; i++) {
        narrow_half *out = (narrow_half *)(samples + (ptrdiff_t)i * step);
        for (int half = 0; half < 2; half++) {
            out[half] = __builtin_convertvector(wide[i][half] + widen(&lift, half), narrow_half);
        }
    }
}

/* The `padding` samples beyond one end, nearest first, as changes from `level`. */
static void mirror(lanes *padded, const lanes *end, ptrdiff_t inwards, size_t padding, lanes level)
{
    for (size_t i = 0; i < padding; i++) {
        padded[i] = (*end - level) + (*end - end[(ptrdiff_t)(i + 1) * inwards]);
    }
}

/* Works on changes from the first sample, so that an electrode's offset costs no precision and a
 * flat channel stays exactly flat. */
static void run_both_ways(lanes *samples, const struct filter *filter, const float *const *channels,
                          size_t count, size_t start, size_t length)
{
    _Static_assert((int)FILTER_PADDING_MAX <= (int)CHUNK, "the padding is one chunk");
    const lanes zero = {0};
    size_t padding = filter_padding(filter, length);
    lanes edge[FILTER_PADDING_MAX + 1];
    lanes head[FILTER_PADDING_MAX];
    lanes tail[FILTER_PADDING_MAX];
    lanes_load(edge, channels, count, start, padding + 1);
    lanes level = edge[0];
    mirror(head, edge, 1, padding, level);
    lanes_load(edge, channels, count, start + length - padding - 1, padding + 1);
    mirror(tail, edge + padding, -1, padding, level);

    struct cascade cascade = {.filter = filter};
    if (padding > 0) {
        settle(&cascade, &head[padding - 1]);
        run_chunk(&cascade, &head[padding - 1], -1, padding, zero, zero);
    }
    for (size_t at = 0; at < length; at += CHUNK) {
        lanes_load(samples + at, channels, count, start + at, MIN(CHUNK, length - at));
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
        filtered->samples = (float *)lanes_allocate(length, error);
        filtered->capacity = filtered->samples ? length : 0;
    }
    if (filtered->samples) {
        run_both_ways((lanes *)filtered->samples, filter, channels, count, start, length);
    }
    return filtered->samples != NULL;
}

static void copy(float *rows, size_t count, const struct filtered_channels *filtered, size_t start,
                 size_t length)
{
    lanes_store(rows, length, count, (const lanes *)filtered->samples + start, length);
}

const struct channel_filter VARIANT(channel_filter) = {LANE_COUNT, run, copy};
