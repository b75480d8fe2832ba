#include "analysis/model/model_input.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/cleaning.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"

static const double least_history = 1; /* seconds: for notches and resampling */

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
    const struct trial_set *set = reader->trials;
    const struct components *components = NULL;
    bool ok = true;
    for (size_t i = 0; i < set->count; i = trials_recording_end(set, i)) {
        const struct review *review = &reviews[set->trials[i].recording];
        merged->steps = review->steps.items->type ? review->steps : merged->steps;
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

/* Filters must run before the rate is lowered, or they might no longer fit in it. */
static bool must_filter_first(const struct model *model, const struct dataset *dataset)
{
    bool filters = false;
    FOR_EACH_STEP (step, &model->cleaning.steps) {
        filters |= step->type->add_filter != NULL;
    }
    bool lowers_rate = false;
    for (size_t r = 0; r < dataset->count; r++) {
        lowers_rate |= dataset->recordings[r].rate > model->rate;
    }
    return filters && lowers_rate;
}

static bool choose_signal(struct model *model, const struct row_reader *reader,
                          struct cleaning_record *record, struct error *error)
{
    struct cleaning_steps *steps = &model->cleaning.steps;
    const struct recording *first = &reader->dataset->recordings[reader->trials->trials->recording];
    const struct step_run run = {.steps = steps, .record = record, .recordings = first};
    struct epochs agreed = {0};
    double kept_rate = 0;
    bool ok = epochs_agree(&agreed, &(struct epoch_request){reader->dataset, reader->trials, steps},
                           error) &&
              string_list_extend(&model->channels, &agreed.channels, error) &&
              cleaning_record_merge(record, &agreed.cleaning, error) &&
              (cleaning_steps_value(steps, &resample_step) <= first->rate ||
               cleaning_choose_rate(&kept_rate, run, error));
    model->rate = agreed.rate;
    cleaning_steps_set(
        steps,
        (struct step){&resample_step, must_filter_first(model, reader->dataset) ? model->rate : 0});
    epochs_destroy(&agreed);
    return ok;
}

static double wanted_history(const struct model *model, const struct experiment *experiment)
{
    double seconds = fmax(least_history, cleaning_steps_history(&model->cleaning.steps));
    for (size_t b = 0; b < experiment->spec->branch_count; b++) {
        const struct row_source *source = &experiment->spec->branches[b].source;
        for (size_t band = 0; band < MAX(source->band_count, 1); band++) {
            struct cleaning_steps steps =
                row_source_steps(source, band, experiment->reader.dataset);
            seconds = fmax(seconds, cleaning_steps_history(&steps));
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
        fmin(wanted_history(model, experiment), sorted_median(histories, set->count));
    free(histories);
    return true;
}

bool model_input_design(struct model *model, const struct experiment *experiment,
                        const struct review *reviews, const struct trial_filter *filter,
                        struct cleaning_record *record, struct error *error)
{
    model->phase = experiment->trials.phase;
    model->self_paced = experiment->self_paced;
    model->has_window = filter->has_window;
    model->window_start = filter->has_window ? filter->window_start : 0;
    model->window_end = filter->has_window ? filter->window_end : 0;
    return (!reviews || merge_reviews(&model->cleaning, reviews, &experiment->reader, error)) &&
           choose_signal(model, &experiment->reader, record, error) &&
           measure_trials(model, experiment, error);
}
