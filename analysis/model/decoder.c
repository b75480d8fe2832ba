#include "analysis/model/decoder.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/model/causal_epochs.h"
#include "base/memory.h"
#include "base/text.h"

/* Hz. This holds every band up to gamma, so a model of any faster rate can make do with it. */
static const double sufficient_rate = 100;

/* Cues fall on whole frames, so a timed trial may be a little shorter than any that trained. */
static const double shortfall_seconds = 0.1;
static const double shortfall_share = 0.05;

bool model_accepts(const struct model *model, const char *const *channels, size_t channel_count,
                   double rate, struct error *error)
{
    struct string_list missing = {0};
    bool ok = true;
    for (size_t m = 0; ok && m < model->channels.count; m++) {
        size_t c = 0;
        while (c < channel_count && !text_equal_nocase(channels[c], model->channels.items[m])) {
            c++;
        }
        ok = c < channel_count || string_list_add(&missing, error, "%s", model->channels.items[m]);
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
    return ok && (rate >= 0.99 * fmin(model->rate, sufficient_rate) ||
                  FAIL(error,
                       "The model was trained at %g Hz, and %g Hz is too slow to stand in for "
                       "that. Train a model with --resample %g.",
                       model->rate, rate, rate));
}

bool model_accepts_recording(const struct model *model, const struct recording *recording,
                             struct error *error)
{
    const char **names = allocate(recording->channel_count, sizeof *names, error);
    for (size_t c = 0; names && c < recording->channel_count; c++) {
        names[c] = recording->channels[c].name;
    }
    bool ok =
        names && model_accepts(model, names, recording->channel_count, recording->rate, error);
    free(names);
    return ok;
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
    bool ok = model_accepts_recording(model, recording, error) &&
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
