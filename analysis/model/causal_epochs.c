#include "analysis/model/causal_epochs.h"

#include <math.h>

#include "analysis/model/decoder.h"
#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/cleaning.h"
#include "analysis/preprocessing/cutter.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"
#include "base/text.h"

/* The filters run backwards too, so they need a future. They get the mean of the last moments, held
 * level. Their own padding would hang on the very last sample, hum and all, and ring. */
static const double future_seconds = 0.5;
static const double level_seconds = 0.25;

static void hold_level(float *samples, size_t known, size_t count, double rate)
{
    size_t last = MIN((size_t)ceil(level_seconds * rate), known);
    float level = (float)signal_mean(samples + known - last, last);
    for (size_t i = known; i < count; i++) {
        samples[i] = level;
    }
}

/* Fills `copy`, which has its rate and room already, from a part of the recording. */
static bool copy_part(struct recording *copy, const struct string_list *names,
                      const struct recording *recording, struct span part, struct error *error)
{
    size_t known =
        MIN(resampled_length((size_t)part.length, recording->rate, copy->rate), copy->sample_count);
    const struct cut cut = {part, part, known};
    const struct cut_plan plan = {recording, &cut, 1, copy->channels};
    if (!cutter_run(&plan, 1, &(struct cut_settings){names, copy->rate, .threads = 1}, error)) {
        return false;
    }
    for (size_t c = 0; c < names->count; c++) {
        text_copy(copy->channels[c].name, CHANNEL_NAME_SIZE, names->items[c]);
        hold_level(copy->channels[c].samples, known, copy->sample_count, copy->rate);
    }
    const struct step resampling = {&resample_step, copy->rate};
    return copy->rate == recording->rate ||
           step_ran(
               &(struct step_run){&resampling, .record = &copy->cleaning, .recording_count = 1},
               error);
}

bool causal_epochs_add(struct causal_epochs *epochs, const struct model *model,
                       const struct recording *recording, struct span window, struct error *error)
{
    double rate = recording->rate;
    int64_t before = MIN(model_history(model, rate),
                         window.start - recording_segment_at(recording, window.start).start);
    struct trial trial = {
        .recording = epochs->dataset.count,
        .span = {llround((double)before * model->rate / rate), (int64_t)model->length}};
    if (model->self_paced) {
        size_t own = resampled_length((size_t)window.length, rate, model->rate);
        trial.span.length = (int64_t)MAX(own, model->length);
    } else {
        window.length = MIN(window.length, model_length(model, rate));
    }
    struct span part = {window.start - before, before + window.length};
    int64_t count = trial.span.start + trial.span.length + llround(future_seconds * model->rate);
    bool resamples_last = cleaning_steps_find(&model->cleaning.steps, &resample_step);
    struct recording copy = {.rate = resamples_last ? MAX(rate, model->rate) : model->rate};
    struct trial_set *trials = &epochs->trials;
    bool ok = recording_allocate(&copy, model->channels.count,
                                 (size_t)ceil((double)count * (copy.rate / model->rate)), error) &&
              copy_part(&copy, &model->channels, recording, part, error) &&
              cleaning_apply(&copy, &model->cleaning, NULL, error) &&
              RESERVE(trials->trials, trials->capacity, trials->count + 1, error) &&
              dataset_take(&epochs->dataset, &copy, error);
    if (ok) {
        trials->trials[trials->count++] = trial;
    }
    recording_destroy(&copy);
    return ok;
}

void causal_epochs_destroy(struct causal_epochs *epochs)
{
    dataset_destroy(&epochs->dataset);
    trial_set_destroy(&epochs->trials);
}
