/* Independent components by symmetric FastICA with the log-cosh contrast (Hyvärinen, 1999). */
#pragma once

#include "base/progress.h"
#include "eeg/review.h"

/* Fits components whose `channels` are listed, and no more than the data's rank or COMPONENTS_MAX.
 * `samples` holds `count` for each channel in turn, free of drift, and is overwritten with each
 * component's time course. The same data always gives the same components. */
bool ica_fit(struct components *components, float *samples, size_t count, struct progress *progress,
             struct error *error);
