/* Finds the trials that hold the same signal as another, in any file, even after filtering,
 * resampling, re-referencing, rescaling or rounding. It reads no sample outside the trials. */
#pragma once

#include "eeg/trials.h"

/* For each trial, the position of the one to keep in its place, which is its own unless it is a
 * copy. That one is from the recording that looks least processed, or else is the first. The caller
 * frees the list. NULL on failure. */
size_t *copies_find(const struct dataset *dataset, const struct trial *trials, size_t count,
                    struct error *error);

/* Drops the copies from the set, with a warning that says which files they were in. */
bool copies_leave_out(struct trial_set *set, const struct dataset *dataset, struct error *error);
