#include "analysis/model/model_input.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/epoch_cutter.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"

/* A high-pass filter has forgotten how its signal began after this many periods of its edge. */
static const double settling_periods = 2;
static const double least_history = 1;    /* seconds: for notches and resampling */
static const double longest_settling = 8; /* seconds */

static bool keep_removed(struct components *kept, const struct components *all, struct error *error)
{
    size_t width = all->channels.count;
    if (!string_list_extend(&kept->channels, &all->channels, error) ||
        !components_allocate(kept, components_removed(all), error)) {
        return false;
    }
    for (size_t k = 0, at = 0; k < all->count; k++) {
        if (all->removed[k]) {
            memcpy(kept->filters + at * width, all->filters + k * width, width * sizeof(double));
            memcpy(kept->patterns + at * width, all->patterns + k * width, width * sizeof(double));
            kept->removed[at++] = true;
        }
    }
    return true;
}

/* A new trial belongs to no reviewed recording, so one cleaning must serve for all. */
static bool merge_reviews(struct review *merged, const struct review *reviews,
                          const struct row_reader *reader, struct error *error)
{
    static const struct cleaning_steps no_steps = {0};
    const struct trial_set *set = reader->trials;
    const struct components *components = NULL;
    bool ok = true;
    for (size_t i = 0; i < set->count; i = trials_recording_end(set, i)) {
        const struct review *review = &reviews[set->trials[i].recording];
        merged->steps =
            cleaning_steps_equal(&review->steps, &no_steps) ? merged->steps : review->steps;
        components = components_removed(&review->components) > 0 ? &review->components : components;
        for (size_t c = 0; ok && c < review->bad_channels.count; c++) {
            ok = review_set_bad(merged, review->bad_channels.items[c], true, error);
        }
    }
    bool differ = false;
    for (size_t i = 0; i < set->count; i = trials_recording_end(set, i)) {
        const struct review *review = &reviews[set->trials[i].recording];
        differ |= !cleaning_steps_equal(&review->steps, &merged->steps) ||
                  review->bad_channels.count != merged->bad_channels.count ||
                  (components && components != &review->components);
    }
    return ok && (!components || keep_removed(&merged->components, components, error)) &&
           (!differ ||
            string_list_add(reader->warnings, error,
                            "The recordings' reviews differ, but a model cleans all trials alike. "
                            "It repairs every channel that any marks as bad, and takes its other "
                            "steps and removed components from the last that has some."));
}

static bool choose_signal(struct model *model, const struct row_reader *reader, struct error *error)
{
    struct epochs agreed = {0};
    const struct preprocessing limit = {.highest_rate = model->cleaning.steps.resample_hz};
    bool ok = epochs_agree(&agreed, reader->dataset, reader->trials, &limit, error) &&
              string_list_extend(&model->channels, &agreed.channels, error) &&
              string_list_extend(reader->warnings, &agreed.warnings, error);
    model->rate = agreed.rate;
    model->cleaning.steps.resample_hz = 0;
    epochs_destroy(&agreed);
    return ok;
}

static double settling(double low_hz)
{
    return low_hz > 0 ? fmin(ceil(settling_periods / low_hz), longest_settling) : 0;
}

static double wanted_history(const struct model *model, const struct pipeline_spec *spec)
{
    const struct cleaning_steps *steps = &model->cleaning.steps;
    double seconds =
        fmax(least_history, fmax(settling(steps->high_pass_hz), steps->baseline_seconds));
    for (size_t b = 0; b < spec->branch_count; b++) {
        const struct row_source *source = &spec->branches[b].source;
        seconds = fmax(seconds, fmax(settling(source->preprocessing.low_hz),
                                     source->preprocessing.baseline_seconds));
        for (size_t band = 0; band < source->band_count; band++) {
            seconds = fmax(seconds, settling(source->bands[band].low_hz));
        }
    }
    return seconds;
}

/* A model of epoched files, which have no history, must not be given one later. */
static bool measure_trials(struct model *model, const struct experiment *experiment,
                           struct error *error)
{
    const struct trial_set *set = &experiment->trials;
    double *histories = allocate(set->count, sizeof *histories, error);
    if (!histories) {
        return false;
    }
    model->length = SIZE_MAX;
    for (size_t i = 0; i < set->count; i++) {
        const struct recording *recording =
            &experiment->reader.dataset->recordings[set->trials[i].recording];
        struct span span = set->trials[i].span;
        size_t length = resampled_length((size_t)span.length, recording->rate, model->rate);
        model->length = MIN(model->length, length);
        histories[i] = (double)(span.start - recording_segment_at(recording, span.start).start) /
                       recording->rate;
    }
    model->history_seconds =
        fmin(wanted_history(model, experiment->spec), sorted_median(histories, set->count));
    free(histories);
    return true;
}

bool model_input_design(struct model *model, const struct experiment *experiment,
                        const struct review *reviews, const struct trial_filter *filter,
                        struct error *error)
{
    model->phase = experiment->trials.phase;
    model->self_paced = experiment->self_paced;
    model->has_window = filter->has_window;
    model->window_start = filter->has_window ? filter->window_start : 0;
    model->window_end = filter->has_window ? filter->window_end : 0;
    return (!reviews || merge_reviews(&model->cleaning, reviews, &experiment->reader, error)) &&
           choose_signal(model, &experiment->reader, error) &&
           measure_trials(model, experiment, error);
}
