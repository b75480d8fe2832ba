/* `waveform`: the samples, low-passed and thinned, for evoked responses. */
#include "analysis/features/method.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"

static const double default_rate = 32;

static double thinned_rate(const struct feature_plan *plan)
{
    double asked = 2 * plan->settings->highest_hz;
    return MIN(asked > 0 ? asked : default_rate, plan->rate);
}

static bool name(struct string_list *names, const struct feature_plan *plan, struct error *error)
{
    double rate = thinned_rate(plan);
    bool ok = true;
    for (size_t i = 0; ok && i < resampled_length(plan->length, plan->rate, rate); i++) {
        ok = string_list_add(names, error, "%.7gms", 1000 * (double)i / rate);
    }
    return ok;
}

static bool open_resampler(void *state, const struct feature_plan *plan, size_t length,
                           struct error *error)
{
    (void)length;
    return resampler_init(state, plan->rate, thinned_rate(plan), plan->values, error);
}

static void close_resampler(void *state)
{
    resampler_destroy(state);
}

static void measure(void *state, const struct feature_plan *plan, const struct feature_input *input,
                    float *values)
{
    for (size_t i = 0; i < input->count; i++) {
        resampler_run(state, input->signals[i], input->length, 0, values + i * plan->values,
                      plan->values);
    }
}

const struct feature_method waveform_method = {
    .name = name,
    .state_size = sizeof(struct resampler),
    .open = open_resampler,
    .close = close_resampler,
    .measure = measure,
};
