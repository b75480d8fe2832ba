#include "analysis/features/lanes/fractal.h"

enum { HURST_SHORTEST = 8, FLUCTUATION_SHORTEST = 4 };

/* The least-squares slope of log y on log x, over the points whose y is positive. */
struct power_law {
    lanes count, x, y, xx, xy;
};

static void power_law_add(struct power_law *law, float x, lanes y)
{
    lanes weight = lanes_select(y > 0, lanes_of(1), (lanes){0});
    lanes log_x = lanes_log(lanes_of(x));
    lanes log_y = weight * lanes_log(y);
    law->count += weight;
    law->x += weight * log_x;
    law->y += log_y;
    law->xx += weight * log_x * log_x;
    law->xy += log_x * log_y;
}

static lanes power_law_exponent(const struct power_law *law, float otherwise)
{
    lanes spread = lanes_select(law->count > 1, law->count * law->xx - law->x * law->x, (lanes){0});
    return lanes_ratio(law->count * law->xy - law->x * law->y, spread, otherwise);
}

lanes curve_length(const struct lane_window *window)
{
    lanes length = {0};
    for (size_t i = 1; i < window->length; i++) {
        length += lanes_abs(window->samples[i] - window->samples[i - 1]);
    }
    return length;
}

lanes katz_dimension(const struct lane_window *window)
{
    lanes farthest = {0};
    for (size_t i = 1; i < window->length; i++) {
        farthest = lanes_max(farthest, lanes_abs(window->samples[i] - window->samples[0]));
    }
    lanes steps = lanes_of((float)(window->length - 1));
    lanes extent = lanes_log(lanes_ratio(farthest * steps, curve_length(window), 1));
    return lanes_select(extent != 0, lanes_log(steps) / extent, lanes_of(1));
}

lanes higuchi_dimension(const struct lane_window *window)
{
    const lanes *samples = window->samples;
    size_t length = window->length;
    struct power_law law = {0};
    for (size_t step = 1; step <= HIGUCHI_STEPS; step++) {
        lanes total = {0};
        for (size_t start = 0; start < step; start++) {
            lanes sum = {0};
            unsigned terms = 0;
            for (size_t i = start + step; i < length; i += step, terms++) {
                sum += lanes_abs(samples[i] - samples[i - step]);
            }
            total += sum * (1 / (float)terms);
        }
        power_law_add(&law, 1 / (float)step, total / (float)(step * step * step));
    }
    return power_law_exponent(&law, 1);
}

lanes petrosian_dimension(const struct lane_window *window)
{
    const lanes *samples = window->samples;
    lane_ints turns = {0};
    for (size_t i = 2; i < window->length; i++) {
        turns -= (samples[i] < samples[i - 1]) ^ (samples[i - 1] < samples[i - 2]);
    }
    lanes length = lanes_of((float)window->length);
    return lanes_log(length) /
           lanes_log(length * length / (length + 0.4F * lanes_from_ints(turns)));
}

/* 0 for a flat stretch. */
static lanes rescaled_range(const lanes *samples, size_t count)
{
    lanes change = lanes_mean_change(samples, count);
    lanes walk = {0};
    lanes highest = {0};
    lanes lowest = {0};
    lanes squares = {0};
    for (size_t i = 0; i < count; i++) {
        lanes centred = (samples[i] - samples[0]) - change;
        walk += centred;
        highest = lanes_max(highest, walk);
        lowest = lanes_min(lowest, walk);
        squares += centred * centred;
    }
    return lanes_ratio(highest - lowest, lanes_sqrt(squares * (1 / (float)count)), 0);
}

lanes hurst_exponent(const struct lane_window *window)
{
    struct power_law law = {0};
    for (size_t size = window->length; size >= HURST_SHORTEST; size /= 2) {
        lanes sum = {0};
        lane_ints stretches = {0};
        for (size_t start = 0; start + size <= window->length; start += size) {
            lanes range = rescaled_range(window->samples + start, size);
            sum += range;
            stretches -= range > 0;
        }
        power_law_add(&law, (float)size, lanes_ratio(sum, lanes_from_ints(stretches), 0));
    }
    return power_law_exponent(&law, 0.5F);
}

/* The sum of squares about the best straight line. */
static lanes squares_off_trend(const lanes *walk, size_t count)
{
    float middle = (float)(count - 1) / 2;
    lanes level = walk[0] + lanes_mean_change(walk, count);
    lanes slope = {0};
    for (size_t i = 0; i < count; i++) {
        slope += ((float)i - middle) * (walk[i] - level);
    }
    slope *= 12 / ((float)count * (float)(count * count - 1));
    lanes squares = {0};
    for (size_t i = 0; i < count; i++) {
        lanes residual = (walk[i] - level) - ((float)i - middle) * slope;
        squares += residual * residual;
    }
    return squares;
}

/* Sizes grow by a fifth, up to a tenth of the window; but 4 and 5 are always among them. */
lanes fluctuation_exponent(const struct lane_window *window)
{
    lanes *walk = window->scratch;
    lanes position = {0};
    for (size_t i = 0; i < window->length; i++) {
        walk[i] = position += window->centred[i];
    }
    struct power_law law = {0};
    double next = FLUCTUATION_SHORTEST;
    for (size_t size = 0; size <= FLUCTUATION_SHORTEST || next <= 0.1 * (double)window->length;) {
        if ((size_t)next > size) {
            size = (size_t)next;
            size_t covered = window->length - window->length % size;
            lanes squares = {0};
            for (size_t start = 0; start < covered; start += size) {
                squares += squares_off_trend(walk + start, size);
            }
            /* In units of the window's own deviation, which keeps the logarithms small. */
            lanes relative = lanes_ratio(squares / (float)covered, window->variance, 0);
            power_law_add(&law, (float)size / FLUCTUATION_SHORTEST, lanes_sqrt(relative));
        }
        next *= 1.2;
    }
    return power_law_exponent(&law, 0.5F);
}
