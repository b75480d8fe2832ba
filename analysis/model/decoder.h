/* Cuts a trial as a model sees it, and decodes it, for `sotto predict` and live decoding alike. */
#pragma once

#include "analysis/model/model.h"

/* All that a model may see of each trial: its window and the history before it, in the model's
 * channels, at its rate and after its cleaning. Training and decoding both start from these, so
 * neither can look past a trial's end. A zeroed struct is empty. */
struct causal_epochs {
    struct dataset dataset;  /* one recording a trial */
    struct trial_set trials; /* without events or labels */
};

/* The recording must have the model's channels, and hold the window. A window shorter than the
 * model's is drawn out at the level on which it ends. */
bool causal_epochs_add(struct causal_epochs *epochs, const struct model *model,
                       const struct recording *recording, struct span window, struct error *error);

void causal_epochs_destroy(struct causal_epochs *epochs);

struct decoding {
    int label;                        /* position in the model's labels */
    double confidence;                /* that label's score */
    double scores[MODEL_CLASSES_MAX]; /* a probability for each label */
};

/* Whether it has the model's channels, in any order or case, and a high enough rate. */
bool model_accepts(const struct model *model, const struct recording *recording,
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
