/* `spectrum` and `bandpower`: the natural logarithm of Welch power, by bin and by band. */
#include <math.h>

#include "analysis/features/method.h"
#include "analysis/numerics/spectrum.h"
#include "base/memory.h"

enum { FEWEST_SAMPLES = 4 };

static const double default_highest_hz = 45; /* below mains hum */
static const double least_power = 1e-10;     /* what a flat channel is given */

static const struct band {
    const char *name;
    double low_hz, high_hz;
} bands[] = {
    {"delta", 1, 4}, {"theta", 4, 8}, {"alpha", 8, 13}, {"beta", 13, 30}, {"gamma", 30, 45},
};

/* One second, for bins 1 Hz apart, or all there is. */
static size_t segment_length(const struct feature_plan *plan)
{
    return (size_t)CLAMP(round(plan->rate), FEWEST_SAMPLES, (double)plan->length);
}

static float log_power(double power)
{
    return logf((float)MAX(power, least_power));
}

static bool open_welch(void *state, const struct feature_plan *plan, size_t length,
                       struct error *error)
{
    (void)length;
    return welch_init(state, segment_length(plan), plan->rate, error);
}

static void close_welch(void *state)
{
    welch_destroy(state);
}

static bool name_bins(struct string_list *names, const struct feature_plan *plan,
                      struct error *error)
{
    size_t segment = segment_length(plan);
    double bin_hz = plan->rate / (double)segment;
    double asked = plan->settings->highest_hz;
    double highest = MAX(asked > 0 ? asked : default_highest_hz, bin_hz) + 1e-6;
    bool ok = true;
    for (size_t k = 1; ok && k <= segment / 2 && (double)k * bin_hz <= highest; k++) {
        ok = string_list_add(names, error, "%.5gHz", (double)k * bin_hz);
    }
    return ok;
}

static void measure_bins(void *state, const struct feature_plan *plan,
                         const struct feature_input *input, float *values)
{
    struct welch *welch = state;
    for (size_t i = 0; i < input->count; i++) {
        welch_run(welch, input->signals[i], input->length);
        for (size_t k = 1; k <= plan->values; k++) {
            *values++ = log_power(welch->power[k]);
        }
    }
}

static bool name_bands(struct string_list *names, const struct feature_plan *plan,
                       struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(bands) && bands[i].low_hz < plan->rate / 2; i++) {
        ok = string_list_add(names, error, "%s", bands[i].name);
    }
    return ok &&
           (names->count > 0 ||
            FAIL(error, "A rate of %g Hz is too low for any band. Check --rate.", plan->rate));
}

static void measure_bands(void *state, const struct feature_plan *plan,
                          const struct feature_input *input, float *values)
{
    for (size_t i = 0; i < input->count; i++) {
        welch_run(state, input->signals[i], input->length);
        for (const struct band *band = bands; band < bands + plan->values; band++) {
            *values++ = log_power(welch_band_power(state, band->low_hz, band->high_hz));
        }
    }
}

const struct feature_method spectrum_method = {
    .fewest_samples = FEWEST_SAMPLES,
    .name = name_bins,
    .state_size = sizeof(struct welch),
    .open = open_welch,
    .close = close_welch,
    .measure = measure_bins,
};

const struct feature_method bandpower_method = {
    .fewest_samples = FEWEST_SAMPLES,
    .name = name_bands,
    .state_size = sizeof(struct welch),
    .open = open_welch,
    .close = close_welch,
    .measure = measure_bands,
};
