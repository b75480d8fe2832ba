/* The one place where a signal is filtered and resampled. It filters each unbroken stretch of a
 * recording, and cuts pieces from the result: trials, a model's view of the past, or the whole. */
#pragma once

#include "analysis/preprocessing/steps.h"
#include "base/progress.h"

struct cut {
    struct span span;    /* of the recording */
    struct span stretch; /* holds the span; nothing outside it is read */
    size_t length;       /* at the new rate */
    /* Channel c goes to samples + c × length; or, with no samples, to the plan's outputs. */
    float *samples;
    size_t offset; /* in each of the plan's outputs */
};

/* What to make of one recording. */
struct cut_plan {
    const struct recording *recording;
    const struct cut *cuts; /* those of one stretch side by side */
    size_t cut_count;
    struct channel *outputs;
    struct filter filter;
    struct cleaning_steps trial_steps; /* applied to each cut */
};

struct cut_settings {
    const struct string_list *channels; /* which every recording must have */
    double rate;
    /* Filters in double precision throughout, which gives the same bits on any processor, as a
     * converted file and ICA need. The vector loop is several times as fast, and differs from it by
     * the rounding of a float. */
    bool exact;
    int threads; /* 0: every core */
    struct progress *progress;
};

bool cutter_run(const struct cut_plan *plans, size_t count, const struct cut_settings *settings,
                struct error *error);

/* Filters and resamples all of a recording, exactly. `outputs` has room for each channel at `rate`,
 * and may be the recording's own channels if there is a filter and the rate stays. */
bool cutter_run_whole(struct channel *outputs, const struct recording *recording,
                      const struct filter *filter, double rate, struct progress *progress,
                      struct error *error);

/* Makes one cascade of the filter steps in `run.steps`, for the rate of `run.recordings`. */
bool cutter_design_filter(struct filter *filter, struct step_run run, struct error *error);

/* The same stretch of time at `ratio` times the rate. */
struct span span_scaled(struct span span, double ratio);
