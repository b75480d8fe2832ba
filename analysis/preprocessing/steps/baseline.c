/* The steps that set each trial's level: to that of the time before it, or to its own mean. */
#include <math.h>

#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/steps.h"
#include "base/memory.h"

static void subtract_level(const struct trial_signal *signal, double level)
{
    for (size_t i = 0; i < signal->length; i++) {
        signal->samples[i] = (float)(signal->samples[i] - level);
    }
    for (size_t i = 0; i < signal->lead_in_length; i++) {
        signal->lead_in[i] = (float)(signal->lead_in[i] - level);
    }
}

static void subtract_own_mean(const struct step *step, const struct trial_signal *signal)
{
    (void)step;
    subtract_level(signal, signal_mean(signal->samples, signal->length));
}

/* A trial with nothing before it, as in an epoched file, has only its own mean. */
static void subtract_baseline(const struct step *step, const struct trial_signal *signal)
{
    size_t wanted = (size_t)llround(step->value * signal->lead_in_rate);
    size_t count = MIN(wanted, signal->lead_in_length);
    if (count == 0) {
        subtract_own_mean(step, signal);
    } else {
        subtract_level(signal,
                       signal_mean(signal->lead_in + signal->lead_in_length - count, count));
    }
}

static double baseline_seconds(const struct step *step)
{
    return step->value;
}

const struct step_type baseline_step = {
    .name = "baseline",
    .title = "baseline",
    .words = "{} s baseline subtracted",
    .setting = STEP_NUMBER,
    .highest = 60,
    .unit = "s",
    .placeholder = "SECONDS",
    .help = "subtract the mean of this long before each trial",
    .caption = "Baseline",
    .numbers = {0.1, 0.2, 0.5, 1},
    .key = "baseline_seconds",
    .in_format_1 = true,
    .history = baseline_seconds,
    .adjust_trial = subtract_baseline,
};

const struct step_type centre_step = {
    .name = "centre",
    .title = "removal of each epoch’s mean",
    .words = "each epoch’s mean removed",
    .key = "centre",
    .in_format_1 = true,
    .yields_to = &baseline_step,
    .adjust_trial = subtract_own_mean,
};
