#include "analysis/model/decoder.h"

#include <math.h>

#include "base/memory.h"

/* Hz. This holds every band up to gamma, so a model of any faster rate can make do with it. */
static const double sufficient_rate = 100;

/* Cues fall on whole frames, so a timed trial may be a little shorter than any that trained. */
static const double shortfall_seconds = 0.1;
static const double shortfall_share = 0.05;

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

bool model_copy_trial(struct causal_epochs *epochs, const struct model *model,
                      const struct recording *recording, struct span window, struct error *error)
{
    const struct trial_format format = {model->channels,
                                        model->rate,
                                        model->length,
                                        model->history_seconds,
                                        model->self_paced,
                                        .keeps_filling = model->keeps_filling,
                                        .cleaning = model->cleaning};
    struct recording borrowed = *recording;
    const struct trial_set trials = {&(struct trial){.span = window}, 1};
    const struct causal_request request = {&(struct dataset){&borrowed, 1}, &trials, .threads = 1};
    return causal_epochs_copy(epochs, &format, &request, error);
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
              model_copy_trial(&epochs, model, recording, window, error) &&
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
