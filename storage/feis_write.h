/* The layout of the FEIS dataset: a CSV for each phase, holding only that phase's epochs. */
#pragma once

#include "eeg/trials.h"

/* Writes the files into `folder`, and adds their paths to `written`. The filter's phase, if it has
 * one, is the only one written. The recording is not changed. */
bool feis_write(struct recording *recording, const struct trial_filter *filter, const char *folder,
                struct string_list *written, struct string_list *warnings, struct error *error);
