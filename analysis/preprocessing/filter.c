#include "analysis/preprocessing/filter.h"

#include <complex.h>
#include <math.h>

#include "base/memory.h"
#include "base/os/libc.h"

/* Analog poles below are scaled so that the bilinear transform is z = (1 + s) ÷ (1 - s). */

/* The section whose analog form is (n2 s² + n1 s + n0) ÷ (s² + d1 s + d0). */
static struct filter_section second_order(double n2, double n1, double n0, double d1, double d0)
{
    double a0 = 1 + d1 + d0;
    return (struct filter_section){(n2 + n1 + n0) / a0, 2 * (n0 - n2) / a0, (n2 - n1 + n0) / a0,
                                   2 * (d0 - 1) / a0, (1 - d1 + d0) / a0};
}

/* The section whose analog form is (n1 s + n0) ÷ (s + d0). */
static struct filter_section first_order(double n1, double n0, double d0)
{
    double a0 = 1 + d0;
    return (struct filter_section){(n1 + n0) / a0, (n0 - n1) / a0, 0, (d0 - 1) / a0, 0};
}

/* The prototype's poles above the real axis, for `pair` from 0 to order ÷ 2 - 1. */
static double complex prototype_pole(int order, int pair)
{
    double angle = M_PI * (2 * pair + 1) / (2 * order);
    return -sin(angle) + cos(angle) * (double complex)I;
}

static void add_one_edge(struct filter *filter, int order, double edge, bool high_pass)
{
    if (order % 2) {
        filter->sections[filter->count++] = first_order(high_pass, high_pass ? 0 : edge, edge);
    }
    for (int pair = order / 2 - 1; pair >= 0; pair--) {
        double damping = -2 * creal(prototype_pole(order, pair)) * edge;
        filter->sections[filter->count++] =
            second_order(high_pass, 0, high_pass ? 0 : edge * edge, damping, edge * edge);
    }
}

static void add_band(struct filter *filter, int order, double low, double high)
{
    double width = high - low;
    if (order % 2) {
        filter->sections[filter->count++] = second_order(0, width, 0, width, low * high);
    }
    for (int pair = order / 2 - 1; pair >= 0; pair--) {
        double complex half = prototype_pole(order, pair) * width / 2;
        double complex spread = csqrt(half * half - low * high);
        for (int sign = -1; sign <= 1; sign += 2) {
            double complex pole = half + sign * spread;
            filter->sections[filter->count++] =
                second_order(0, width, 0, -2 * creal(pole), creal(pole * conj(pole)));
        }
    }
}

static bool check_room(const struct filter *filter, size_t sections, struct error *error)
{
    return filter->count + sections <= FILTER_SECTIONS_MAX ||
           FAIL_USAGE(error, "The filter needs more than %d sections. Give it a lower order.",
                      FILTER_SECTIONS_MAX);
}

static bool check_frequency(double hz, double rate, struct error *error)
{
    return (hz > 0 && hz < rate / 2) ||
           FAIL(error,
                "A recording at %g Hz cannot be filtered at %g Hz. Choose a frequency between 0 "
                "and %g Hz.",
                rate, hz, rate / 2);
}

bool filter_add_butterworth(struct filter *filter, int order, double low_hz, double high_hz,
                            double rate, struct error *error)
{
    bool band = low_hz != 0 && high_hz != 0;
    if (order < 1) {
        return FAIL_USAGE(error, "A filter cannot have order %d. Give 1 or more.", order);
    }
    if (band && low_hz >= high_hz) {
        return FAIL_USAGE(error, "The band from %g to %g Hz is empty. Give the lower edge first.",
                          low_hz, high_hz);
    }
    if (!check_frequency(low_hz != 0 ? low_hz : high_hz, rate, error) ||
        (band && !check_frequency(high_hz, rate, error)) ||
        !check_room(filter, band ? (size_t)order : ((size_t)order + 1) / 2, error)) {
        return false;
    }
    double low = tan(M_PI * low_hz / rate);
    double high = tan(M_PI * high_hz / rate);
    if (band) {
        add_band(filter, order, low, high);
    } else {
        add_one_edge(filter, order, low + high, low_hz != 0);
    }
    return true;
}

bool filter_add_notch(struct filter *filter, double hz, double quality, double rate,
                      struct error *error)
{
    if (!(quality >= 1)) {
        return FAIL_USAGE(error, "A notch cannot have quality %g. Give 1 or more.", quality);
    }
    if (!check_frequency(hz, rate, error) || !check_room(filter, 1, error)) {
        return false;
    }
    double angle = 2 * M_PI * hz / rate;
    double gain = 1 / (1 + tan(angle / quality / 2));
    double middle = -2 * gain * cos(angle);
    filter->sections[filter->count++] =
        (struct filter_section){gain, middle, gain, middle, 2 * gain - 1};
    return true;
}

double filter_settle(const struct filter *filter, struct filter_state *state, double level)
{
    for (size_t i = 0; i < filter->count; i++) {
        const struct filter_section *s = &filter->sections[i];
        double out = level * (s->b0 + s->b1 + s->b2) / (1 + s->a1 + s->a2);
        state->delays[i][0] = out - s->b0 * level;
        state->delays[i][1] = s->b2 * level - s->a2 * out;
        level = out;
    }
    state->started = true;
    return level;
}

double filter_step(const struct filter *filter, struct filter_state *state, double sample)
{
    if (!state->started) {
        filter_settle(filter, state, sample);
    }
    for (size_t i = 0; i < filter->count; i++) {
        const struct filter_section *s = &filter->sections[i];
        double *delays = state->delays[i];
        double out = s->b0 * sample + delays[0];
        delays[0] = s->b1 * sample + delays[1] - s->a1 * out;
        delays[1] = s->b2 * sample - s->a2 * out;
        sample = out;
    }
    return sample;
}

size_t filter_padding(const struct filter *filter, size_t count)
{
    size_t order = 0;
    for (size_t i = 0; i < filter->count; i++) {
        order += filter->sections[i].a2 == 0 && filter->sections[i].b2 == 0 ? 1 : 2;
    }
    return MIN(3 * (order + 1), MAX(count, 1) - 1);
}

void filter_zero_phase(const struct filter *filter, double *samples, size_t count)
{
    size_t padding = filter_padding(filter, count);
    double tail[FILTER_PADDING_MAX];
    for (size_t i = 0; i < padding; i++) {
        tail[i] = 2 * samples[count - 1] - samples[count - 2 - i];
    }
    struct filter_state state = {0};
    for (size_t i = padding; i > 0; i--) {
        filter_step(filter, &state, 2 * samples[0] - samples[i]);
    }
    for (size_t i = 0; i < count; i++) {
        samples[i] = filter_step(filter, &state, samples[i]);
    }
    for (size_t i = 0; i < padding; i++) {
        tail[i] = filter_step(filter, &state, tail[i]);
    }
    state.started = false;
    for (size_t i = padding; i-- > 0;) {
        filter_step(filter, &state, tail[i]);
    }
    for (size_t i = count; i-- > 0;) {
        samples[i] = filter_step(filter, &state, samples[i]);
    }
}
