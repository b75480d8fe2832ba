/* The steps of epochs_extract that work along time: filter, baseline, cut and resample. */
#pragma once

#include "analysis/preprocessing/epochs.h"
#include "analysis/preprocessing/filter.h"

/* Fills epochs whose rate, channels, lengths and storage are set. */
bool epochs_cut(struct epochs *epochs, const struct dataset *dataset,
                const struct trial_set *trials, const struct preprocessing *preprocessing,
                int threads, struct progress *progress, struct error *error);

/* One past the last trial that is from the same recording as trial `first`. */
size_t trials_recording_end(const struct trial_set *trials, size_t first);

/* Adds the band and the notch that are asked for, as far as the rate allows. */
bool design_filter(struct filter *filter, const struct preprocessing *asked, double rate,
                   struct string_list *warnings, struct error *error);
