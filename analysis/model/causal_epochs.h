/* All that a model may see of each trial: its window and the history before it, in the model's
 * channels, at its rate and after its cleaning. Training and decoding both start from these, so
 * neither can look past a trial's end. A zeroed struct is empty. */
#pragma once

#include "analysis/model/model.h"

struct causal_epochs {
    struct dataset dataset;  /* one recording a trial */
    struct trial_set trials; /* without events or labels */
};

/* The recording must have the model's channels, and hold the window. A window shorter than the
 * model's is drawn out at the level on which it ends. */
bool causal_epochs_add(struct causal_epochs *epochs, const struct model *model,
                       const struct recording *recording, struct span window, struct error *error);

void causal_epochs_destroy(struct causal_epochs *epochs);
