/* The steps that choose frequencies: zero-phase Butterworth edges, a mains notch and resampling. */
#include <math.h>

#include "analysis/preprocessing/steps.h"

enum { NOTCH_QUALITY = 30, HIGHEST_HZ = 100000 };

/* A high-pass filter has forgotten how its signal began after this many periods of its edge. */
static const double settling_periods = 2;
static const double longest_settling = 8; /* seconds */

static double settling_seconds(const struct step *step)
{
    return fmin(ceil(settling_periods / step->value), longest_settling);
}

static bool rate_holds(const struct step_run *run, double hz)
{
    return hz < run->recordings->rate / 2;
}

static bool skip(const struct step_run *run, struct error *error)
{
    return step_note(run, OUTCOME_CHANGED, error,
                     "Left out the %g Hz %s: a rate of %g Hz is too low for it.", run->step->value,
                     run->step->type->title, run->recordings->rate);
}

/* With a low-pass too, the two edges make one band-pass filter. */
static bool add_high_pass(const struct step_run *run, struct filter *filter, struct error *error)
{
    double low = run->step->value;
    if (!run->review && !rate_holds(run, low)) {
        return FAIL(error,
                    "A rate of %g Hz is too low for these features, which use only what lies above "
                    "%g Hz. Use a rate above %g Hz, or do not resample.",
                    run->recordings->rate, low, 2 * low);
    }
    double high = cleaning_steps_value(run->steps, &low_pass_step);
    high = rate_holds(run, high) ? high : 0;
    double new_rate = cleaning_steps_value(run->steps, &resample_step);
    return filter_add_butterworth(filter, BUTTERWORTH_ORDER, low, high, run->recordings->rate,
                                  error) &&
           (new_rate == 0 || low < new_rate / 2 ||
            step_note(run, OUTCOME_FOUND, error,
                      "Almost no signal is left: a rate of %g Hz holds nothing above the %g Hz "
                      "high-pass. Lower the high-pass, or raise the rate.",
                      new_rate, low)) &&
           (high > 0 ? step_note(run, OUTCOME_RAN, error, "%g–%g Hz band-pass", low, high)
                     : step_ran(run, error));
}

static bool add_low_pass(const struct step_run *run, struct filter *filter, struct error *error)
{
    if (!rate_holds(run, run->step->value)) {
        return skip(run, error);
    }
    return cleaning_steps_find(run->steps, &high_pass_step) ||
           (filter_add_butterworth(filter, BUTTERWORTH_ORDER, 0, run->step->value,
                                   run->recordings->rate, error) &&
            step_ran(run, error));
}

static bool add_notch(const struct step_run *run, struct filter *filter, struct error *error)
{
    if (!rate_holds(run, run->step->value)) {
        return skip(run, error);
    }
    return filter_add_notch(filter, run->step->value, NOTCH_QUALITY, run->recordings->rate,
                            error) &&
           step_ran(run, error);
}

const struct step_type high_pass_step = {
    .name = "high-pass",
    .title = "high-pass filter",
    .words = "{} Hz high-pass",
    .setting = STEP_NUMBER,
    .highest = HIGHEST_HZ,
    .unit = "Hz",
    .placeholder = "HZ",
    .help = "filter out what lies below; 0 for none",
    .caption = "High-pass",
    .numbers = {0.1, 0.5, 1, 2, 4, 8},
    .key = "high_pass_hz",
    .recipe_key = "low_hz",
    .in_format_1 = true,
    .history = settling_seconds,
    .add_filter = add_high_pass,
};

const struct step_type low_pass_step = {
    .name = "low-pass",
    .title = "low-pass filter",
    .words = "{} Hz low-pass",
    .setting = STEP_NUMBER,
    .highest = HIGHEST_HZ,
    .unit = "Hz",
    .placeholder = "HZ",
    .help = "filter out what lies above; 0 for none",
    .caption = "Low-pass",
    .numbers = {15, 20, 30, 40, 45, 50, 70, 100},
    .key = "low_pass_hz",
    .recipe_key = "high_hz",
    .in_format_1 = true,
    .add_filter = add_low_pass,
};

const struct step_type notch_step = {
    .name = "notch",
    .title = "notch",
    .words = "{} Hz notch",
    .setting = STEP_NUMBER,
    .highest = HIGHEST_HZ,
    .unit = "Hz",
    .placeholder = "HZ",
    .help = "filter out mains hum; 0 for none",
    .caption = "Notch",
    .numbers = {50, 60},
    .key = "notch_hz",
    .in_format_1 = true,
    .add_filter = add_notch,
};

const struct step_type resample_step = {
    .name = "resample",
    .title = "resampling",
    .words = "resampled to {} Hz",
    .setting = STEP_NUMBER,
    .lowest = 1,
    .highest = HIGHEST_HZ,
    .unit = "Hz",
    .placeholder = "HZ",
    .help = "lower the sampling rate",
    .caption = "Resample",
    .numbers = {64, 100, 128, 200, 256},
    .key = "resample_hz",
    .recipe_key = "highest_rate",
    .in_format_1 = true,
};
