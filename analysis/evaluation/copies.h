/* Finds the trials that hold the same signal as another, in any file, even after filtering,
 * resampling, re-referencing, rescaling or rounding. It reads no sample outside the trials. */
#pragma once

#include "eeg/trials.h"

/* Drops the copies from the set, with a warning that says which files they were in. The trial
 * that stays is from the recording that looks least processed, or else is the first. */
bool copies_leave_out(struct trial_set *set, const struct dataset *dataset, struct error *error);

/* Adds a warning to each recording that is a copy of another, going by a stretch from its middle.
 */
bool copies_warn_of_recordings(struct dataset *dataset, struct error *error);
