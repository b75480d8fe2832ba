#include "analysis/model/decoder.h"

#include <math.h>

#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/cleaning.h"
#include "analysis/preprocessing/cutter.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"
#include "base/text.h"

/* Hz. This holds every band up to gamma, so a model of any faster rate can make do with it. */
static const double sufficient_rate = 100;

/* Cues fall on whole frames, so a timed trial may be a little shorter than any that trained. */
static const double shortfall_seconds = 0.1;
static const double shortfall_share = 0.05;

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

bool model_accepts(const struct model *model, const struct recording *recording,
                   struct error *error)
{
    struct string_list missing = {0};
    bool ok = true;
    for (size_t m = 0; ok && m < model->channels.count; m++) {
        const char *name = model->channels.items[m];
        ok = recording_find_channel(recording, name) >= 0 ||
             string_list_add(&missing, error, "%s", name);
    }
    if (ok && missing.count > 0) {
        char names[256];
        ok = FAIL(error,
                  "The model needs channels that the signal lacks: %s. Use the headset that it was "
                  "trained on, or train a model with --channels that both have.",
                  string_list_join(&missing, names, sizeof names));
    }
    string_list_destroy(&missing);
    /* A rate that was worked out from a file's clock may lie just below the nominal one. */
    return ok && (recording->rate >= 0.99 * fmin(model->rate, sufficient_rate) ||
                  FAIL(error,
                       "The model was trained at %g Hz, and %g Hz is too slow to stand in for "
                       "that. Train a model with --resample %g.",
                       model->rate, recording->rate, recording->rate));
}

int64_t model_history(const struct model *model, double rate)
{
    return llround(model->history_seconds * rate);
}

bool model_fits_trial(const struct model *model, double seconds)
{
    double needed = (double)model->length / model->rate;
    return model->self_paced ||
           seconds >= needed - fmin(shortfall_seconds + shortfall_share * needed, needed / 4);
}

static bool check_window(const struct model *model, const struct recording *recording,
                         struct span window, struct error *error)
{
    if (!recording_holds(recording, window)) {
        return FAIL(error, "The trial reaches outside the recorded signal. Decode it once all of "
                           "it has been recorded.");
    }
    double seconds = (double)window.length / recording->rate;
    return model_fits_trial(model, seconds) ||
           FAIL(error,
                "The model needs trials of %.3g s, and this one lasts %.3g s. Use the paradigm "
                "that it was trained on, or train a model with a shorter --window.",
                (double)model->length / model->rate, seconds);
}

bool model_decode(const struct model *model, const struct recording *recording, struct span window,
                  struct decoding *decoding, struct error *error)
{
    size_t classes = model->labels.count;
    struct causal_epochs epochs = {0};
    struct string_list warnings = {0}; /* the same as in training, where they were shown */
    struct session_fit fit = model->session_fit; /* only read, as it has been fitted */
    struct row_reader reader = {
        &epochs.dataset,           &epochs.trials, .threads = 1, .warnings = &warnings,
        .shortest = model->length, .fit = &fit};
    *decoding = (struct decoding){0};
    bool ok = model_accepts(model, recording, error) &&
              check_window(model, recording, window, error) &&
              causal_epochs_add(&epochs, model, recording, window, error) &&
              ensemble_score(&model->ensemble, reader, decoding->scores, classes, error);
    if (ok) {
        decoding->label = (int)vector_largest(decoding->scores, classes);
        confidence_apply(&model->confidence, decoding->scores, classes);
        decoding->confidence = decoding->scores[decoding->label];
    }
    string_list_destroy(&warnings);
    causal_epochs_destroy(&epochs);
    return ok;
}
