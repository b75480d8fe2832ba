#include "analysis/model/model_training.h"
#include "analysis/evaluation/experiment.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/experiment.h"
#include "analysis/model/decoder.h"
#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/cleaning.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/path.h"
#include "base/text.h"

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

/* Settles what the model takes in: its channels, rate, cleaning, window and history. Departures
 * from the cleaning that was asked for go to `record`. */
static bool design_input(struct model *model, const struct experiment *experiment,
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

static bool prepare_trials(struct causal_epochs *epochs, struct model *model,
                           const struct experiment *experiment, struct error *error)
{
    const struct trial_set *set = &experiment->trials;
    const struct row_reader *reader = &experiment->reader;
    bool ok = matrix_zeros(&model->fingerprints, set->count, TRIAL_FINGERPRINT_SIZE, error);
    for (size_t i = 0; ok && i < set->count; i++) {
        const struct trial *trial = &set->trials[i];
        const struct recording *recording = &reader->dataset->recordings[trial->recording];
        struct span window =
            model->has_window ? trial->span : model_window(model, recording->rate, trial->span);
        trial_fingerprint_make(matrix_row(&model->fingerprints, i), model, recording, window);
        progress_report(reader->progress, "Cutting trials", (double)i / (double)set->count);
        ok = progress_continue(reader->progress, error) &&
             causal_epochs_add(epochs, model, recording, trial->span, error);
    }
    return ok;
}

/* The recordings were not cleaned, so what ran is what ran on each trial's copy. */
static bool note_cleaning(struct readout *readout, const struct causal_epochs *epochs,
                          struct error *error)
{
    struct cleaning_record *record = &readout->cleaning.recordings;
    record->recordings = 0;
    return cleaning_record_add_dataset(record, &epochs->dataset, error) &&
           cleaning_record_warn(record, &readout->warnings, error) &&
           cleaning_warn_of_review(record, &readout->warnings, error);
}

static bool note_sources(struct model *model, const struct dataset *dataset,
                         const struct trial_set *set, struct error *error)
{
    bool ok = true;
    model->inner_speech = true;
    for (size_t i = 0; ok && i < set->count; i++) {
        const struct trial *trial = &set->trials[i];
        const struct recording *recording = &dataset->recordings[trial->recording];
        const char *id = provenance_id(&recording->provenance);
        const char *kind = recording->provenance.speech_kind;
        model->inner_speech &= kind && strcmp(kind, "inner") == 0;
        bool is_new = i == 0 || trial->recording != trial[-1].recording;
        ok = (!*trial->event->label ||
              string_list_intern(&model->prompts, trial->event->label, error) >= 0) &&
             (!is_new || !recording->path ||
              string_list_add(&model->files, error, "%s", path_name(recording->path))) &&
             (!*id || string_list_intern(&model->participants, id, error) >= 0);
    }
    string_list_sort(&model->prompts);
    return ok;
}

static bool note_readout(struct model *model, const struct readout *readout, struct error *error)
{
    model->score = readout->score;
    model->origin = readout->origin;
    model->created = date_now();
    model->seed = readout->seed;
    text_copy(model->recipe, sizeof model->recipe, readout->recipe);
    text_copy(model->task, sizeof model->task, readout->task);
    text_copy(model->method, sizeof model->method, readout->method);
    return string_list_extend(&model->labels, &readout->labels, error);
}

/* No run of successes proves more than Laplace's rule allows, and a model that may be guessing
 * claims no more than it scored. */
static double highest_confidence(const struct score *score)
{
    double proven = (double)(score->trials + 1) / (double)(score->trials + 2);
    return score->verdict == VERDICT_ABOVE_CHANCE
               ? proven
               : CLAMP(score->balanced_accuracy, 1.02 * score->chance, proven);
}

bool model_train(struct model *model, struct readout *readout, const struct dataset *dataset,
                 const struct review *reviews, const struct trial_filter *filter,
                 const struct train_request *request, struct progress *progress,
                 struct error *error)
{
    struct model unwanted;
    bool fits = model != NULL;
    model = fits ? model : &unwanted;
    *model = (struct model){0};
    struct experiment experiment;
    struct causal_epochs epochs = {0};
    struct row_reader *reader = &experiment.reader;
    bool ok =
        experiment_design(&experiment, readout, dataset, filter, request, progress, error) &&
        design_input(model, &experiment, reviews, filter, &readout->cleaning.recordings, error) &&
        prepare_trials(&epochs, model, &experiment, error) &&
        note_cleaning(readout, &epochs, error);
    reader->dataset = &epochs.dataset;
    reader->trials = &epochs.trials;
    reader->shortest = model->length;
    reader->fit = &model->session_fit;
    ok = ok && experiment_run(&experiment, readout, error);
    causal_epochs_destroy(&epochs);
    fits &= readout->score.verdict != VERDICT_CONFOUNDED;
    if (ok && fits) {
        ok = note_readout(model, readout, error) &&
             note_sources(model, dataset, &experiment.trials, error) &&
             ensemble_fit(&model->ensemble, &experiment.setup, experiment.labels, error) &&
             confidence_fit(&model->confidence, &experiment.held_out_scores, experiment.labels,
                            highest_confidence(&model->score), error);
    }
    experiment_destroy(&experiment);
    if (!ok || !fits) {
        model_destroy(model);
    }
    if (!ok) {
        readout_destroy(readout);
    }
    return ok;
}
