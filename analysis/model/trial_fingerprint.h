/* A few numbers by which a model recognises its training trials, in a file of any name or format,
 * so that they do not count towards its score. */
#pragma once

#include "analysis/model/model.h"

enum { TRIAL_FINGERPRINT_SIZE = 24 };

/* The recording must have the model's channels, and hold the window. */
void trial_fingerprint_make(double fingerprint[TRIAL_FINGERPRINT_SIZE], const struct model *model,
                            const struct recording *recording, struct span window);

/* Allows for the rounding and resampling of a converted copy. A flat signal is never known. */
bool trial_fingerprint_is_known(const double fingerprint[TRIAL_FINGERPRINT_SIZE],
                                const struct model *model);
