#include "analysis/model/model_training.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "analysis/model/causal_epochs.h"
#include "analysis/model/model_input.h"
#include "analysis/model/trial_fingerprint.h"
#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/path.h"
#include "base/text.h"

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

static bool train_causally(struct model *model, bool fits, struct readout *readout,
                           const struct dataset *dataset, const struct review *reviews,
                           const struct trial_filter *filter, const struct train_request *request,
                           struct progress *progress, struct error *error)
{
    *model = (struct model){0};
    struct experiment experiment;
    struct causal_epochs epochs = {0};
    struct row_reader *reader = &experiment.reader;
    bool ok = experiment_design(&experiment, readout, dataset, filter, request, progress, error) &&
              model_input_design(model, &experiment, reviews, filter, &readout->cleaning.recordings,
                                 error) &&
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

bool model_train(struct model *model, struct readout *readout, const struct dataset *dataset,
                 const struct review *reviews, const struct trial_filter *filter,
                 const struct train_request *request, struct progress *progress,
                 struct error *error)
{
    struct model unwanted;
    return train_causally(model ? model : &unwanted, model != NULL, readout, dataset, reviews,
                          filter, request, progress, error);
}
