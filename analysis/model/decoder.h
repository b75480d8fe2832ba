/* Decodes one trial: the one function behind `sotto predict` and live decoding. */
#pragma once

#include "analysis/model/model.h"

struct decoding {
    int label;                        /* position in the model's labels */
    double confidence;                /* that label's score */
    double scores[MODEL_CLASSES_MAX]; /* a probability for each label */
};

/* Whether a stream with these channels, in any order or case, and this rate can be decoded. */
bool model_accepts(const struct model *model, const char *const *channels, size_t channel_count,
                   double rate, struct error *error);
bool model_accepts_recording(const struct model *model, const struct recording *recording,
                             struct error *error);

/* Whether a window of this length is long enough to decode. */
bool model_fits_trial(const struct model *model, double seconds);

/* How many samples before a window's first a decision reads, at this rate. */
int64_t model_history(const struct model *model, double rate);

/* `window` comes from model_window and lies inside the recording, of which only the rate, the
 * channels and the joins are used. No sample is read after the window's last, or more than
 * model_history before its first. Where the recording has less history, what it has must do. */
bool model_decode(const struct model *model, const struct recording *recording, struct span window,
                  struct decoding *decoding, struct error *error);
