#include "analysis/features/simd/fractal.h"

enum { HURST_SHORTEST = 8, FLUCTUATION_SHORTEST = 4 };

/* The least-squares slope of log y on log x, over the points whose y is positive. */
struct power_law {
    simd_float count, x, y, xx, xy;
};

static void power_law_add(struct power_law *law, float x, simd_float y)
{
    simd_float weight = simd_select(y > 0, simd_of(1), (simd_float){0});
    simd_float log_x = simd_log(simd_of(x));
    simd_float log_y = weight * simd_log(y);
    law->count += weight;
    law->x += weight * log_x;
    law->y += log_y;
    law->xx += weight * log_x * log_x;
    law->xy += log_x * log_y;
}

static simd_float power_law_exponent(const struct power_law *law, float otherwise)
{
    simd_float spread =
        simd_select(law->count > 1, law->count * law->xx - law->x * law->x, (simd_float){0});
    return simd_ratio(law->count * law->xy - law->x * law->y, spread, otherwise);
}

simd_float curve_length(const struct simd_window *window)
{
    simd_float length = {0};
    for (size_t i = 1; i < window->length; i++) {
        length += simd_abs(window->samples[i] - window->samples[i - 1]);
    }
    return length;
}

simd_float katz_dimension(const struct simd_window *window)
{
    simd_float farthest = {0};
    for (size_t i = 1; i < window->length; i++) {
        farthest = simd_max(farthest, simd_abs(window->samples[i] - window->samples[0]));
    }
    simd_float steps = simd_of((float)(window->length - 1));
    simd_float extent = simd_log(simd_ratio(farthest * steps, curve_length(window), 1));
    return simd_select(extent != 0, simd_log(steps) / extent, simd_of(1));
}

simd_float higuchi_dimension(const struct simd_window *window)
{
    const simd_float *samples = window->samples;
    size_t length = window->length;
    struct power_law law = {0};
    for (size_t step = 1; step <= HIGUCHI_STEPS; step++) {
        simd_float total = {0};
        for (size_t start = 0; start < step; start++) {
            simd_float sum = {0};
            unsigned terms = 0;
            for (size_t i = start + step; i < length; i += step, terms++) {
                sum += simd_abs(samples[i] - samples[i - step]);
            }
            total += sum * (1 / (float)terms);
        }
        power_law_add(&law, 1 / (float)step, total / (float)(step * step * step));
    }
    return power_law_exponent(&law, 1);
}

simd_float petrosian_dimension(const struct simd_window *window)
{
    const simd_float *samples = window->samples;
    simd_ints turns = {0};
    for (size_t i = 2; i < window->length; i++) {
        turns -= (samples[i] < samples[i - 1]) ^ (samples[i - 1] < samples[i - 2]);
    }
    simd_float length = simd_of((float)window->length);
    return simd_log(length) / simd_log(length * length / (length + 0.4F * simd_from_ints(turns)));
}

/* 0 for a flat stretch. */
static simd_float rescaled_range(const simd_float *samples, size_t count)
{
    simd_float change = simd_mean_change(samples, count);
    simd_float walk = {0};
    simd_float highest = {0};
    simd_float lowest = {0};
    simd_float squares = {0};
    for (size_t i = 0; i < count; i++) {
        simd_float centred = (samples[i] - samples[0]) - change;
        walk += centred;
        highest = simd_max(highest, walk);
        lowest = simd_min(lowest, walk);
        squares += centred * centred;
    }
    return simd_ratio(highest - lowest, simd_sqrt(squares * (1 / (float)count)), 0);
}

simd_float hurst_exponent(const struct simd_window *window)
{
    struct power_law law = {0};
    for (size_t size = window->length; size >= HURST_SHORTEST; size /= 2) {
        simd_float sum = {0};
        simd_ints stretches = {0};
        for (size_t start = 0; start + size <= window->length; start += size) {
            simd_float range = rescaled_range(window->samples + start, size);
            sum += range;
            stretches -= range > 0;
        }
        power_law_add(&law, (float)size, simd_ratio(sum, simd_from_ints(stretches), 0));
    }
    return power_law_exponent(&law, 0.5F);
}

/* The sum of squares about the best straight line. */
static simd_float squares_off_trend(const simd_float *walk, size_t count)
{
    float middle = (float)(count - 1) / 2;
    simd_float level = walk[0] + simd_mean_change(walk, count);
    simd_float slope = {0};
    for (size_t i = 0; i < count; i++) {
        slope += ((float)i - middle) * (walk[i] - level);
    }
    slope *= 12 / ((float)count * (float)(count * count - 1));
    simd_float squares = {0};
    for (size_t i = 0; i < count; i++) {
        simd_float residual = (walk[i] - level) - ((float)i - middle) * slope;
        squares += residual * residual;
    }
    return squares;
}

/* Sizes grow by a fifth, up to a tenth of the window; but 4 and 5 are always among them. */
simd_float fluctuation_exponent(const struct simd_window *window)
{
    simd_float *walk = window->scratch;
    simd_float position = {0};
    for (size_t i = 0; i < window->length; i++) {
        walk[i] = position += window->centred[i];
    }
    struct power_law law = {0};
    double next = FLUCTUATION_SHORTEST;
    for (size_t size = 0; size <= FLUCTUATION_SHORTEST || next <= 0.1 * (double)window->length;) {
        if ((size_t)next > size) {
            size = (size_t)next;
            size_t covered = window->length - window->length % size;
            simd_float squares = {0};
            for (size_t start = 0; start < covered; start += size) {
                squares += squares_off_trend(walk + start, size);
            }
            /* In units of the window's own deviation, which keeps the logarithms small. */
            simd_float relative = simd_ratio(squares / (float)covered, window->variance, 0);
            power_law_add(&law, (float)size / FLUCTUATION_SHORTEST, simd_sqrt(relative));
        }
        next *= 1.2;
    }
    return power_law_exponent(&law, 0.5F);
}
