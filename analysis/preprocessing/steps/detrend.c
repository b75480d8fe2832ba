/* Subtracts each trial's least-squares line, as SciPy's detrend and MNE's Epochs(detrend=1). It
 * removes drift where a high-pass filter cannot settle, as in short or epoched recordings. */
#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/steps.h"

/* The line is fitted to the trial alone, and continued back through the lead-in for a baseline. */
static void subtract_trend(const struct step *step, const struct trial_signal *signal)
{
    (void)step;
    struct line line = signal_line(signal->samples, signal->length);
    for (size_t i = 0; i < signal->length; i++) {
        signal->samples[i] = line_residual(signal->samples, line, i);
    }
    line.slope *= (float)(signal->rate / signal->lead_in_rate);
    for (size_t i = 0; i < signal->lead_in_length; i++) {
        float samples_before = (float)(signal->lead_in_length - i);
        signal->lead_in[i] = signal->lead_in[i] - line.start + line.slope * samples_before;
    }
}

const struct step_type detrend_step = {
    .name = "detrend",
    .title = "linear detrending",
    .words = "each epoch linearly detrended",
    .help = "subtract each trial's least-squares line",
    .caption = "Detrend each trial",
    .key = "detrend",
    .adjust_trial = subtract_trend,
};
