#include "analysis/model/causal_epochs.h"

#include <math.h>
#include <string.h>

#include "analysis/model/decoder.h"
#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/cleaning.h"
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

static bool copy_channels(struct recording *excerpt, const struct string_list *names,
                          const struct recording *recording, struct span part, struct error *error)
{
    size_t given = (size_t)part.length;
    size_t known =
        MIN(resampled_length(given, recording->rate, excerpt->rate), excerpt->sample_count);
    struct resampler resampler = {0};
    bool ok = recording->rate == excerpt->rate ||
              resampler_init(&resampler, recording->rate, excerpt->rate, known, error);
    for (size_t c = 0; ok && c < names->count; c++) {
        int position = recording_find_channel(recording, names->items[c]);
        const float *from = recording->channels[position].samples + part.start;
        float *to = excerpt->channels[c].samples;
        text_copy(excerpt->channels[c].name, CHANNEL_NAME_SIZE, names->items[c]);
        if (resampler.weights) {
            resampler_run(&resampler, from, given, 0, to, known);
        } else {
            memcpy(to, from, known * sizeof *to);
        }
        hold_level(to, known, excerpt->sample_count, excerpt->rate);
    }
    resampler_destroy(&resampler);
    return ok;
}

bool causal_epochs_add(struct causal_epochs *excerpts, const struct model *model,
                       const struct recording *recording, struct span window, struct error *error)
{
    double rate = recording->rate;
    int64_t before = MIN(model_history(model, rate),
                         window.start - recording_segment_at(recording, window.start).start);
    struct trial trial = {
        .recording = excerpts->dataset.count,
        .span = {llround((double)before * model->rate / rate), (int64_t)model->length}};
    if (model->self_paced) {
        size_t own = resampled_length((size_t)window.length, rate, model->rate);
        trial.span.length = (int64_t)MAX(own, model->length);
    } else {
        window.length = MIN(window.length, model_length(model, rate));
    }
    struct span part = {window.start - before, before + window.length};
    size_t count =
        (size_t)(trial.span.start + trial.span.length + llround(future_seconds * model->rate));
    struct recording excerpt = {.rate = model->rate};
    struct trial_set *trials = &excerpts->trials;
    bool ok = recording_allocate(&excerpt, model->channels.count, count, error) &&
              copy_channels(&excerpt, &model->channels, recording, part, error) &&
              cleaning_apply(&excerpt, &model->cleaning, NULL, error) &&
              RESERVE(trials->trials, trials->capacity, trials->count + 1, error) &&
              dataset_take(&excerpts->dataset, &excerpt, error);
    if (ok) {
        trials->trials[trials->count++] = trial;
    }
    recording_destroy(&excerpt);
    return ok;
}

void causal_epochs_destroy(struct causal_epochs *excerpts)
{
    dataset_destroy(&excerpts->dataset);
    trial_set_destroy(&excerpts->trials);
}
