/* Labels that come from outside a recording's file. */
#pragma once

#include "eeg/recording.h"

/* Gives the trials, in order, the labels of a sequence file. It runs on through the recordings if
 * it has exactly enough for all of them, and otherwise starts again with each. */
bool label_by_sequence(struct dataset *dataset, const char *path, struct error *error);

/* If these are one-trial files in a sub-folder of `folder` for each label, makes each file that
 * trial. Files that lie in `folder` itself stay as they are. */
bool label_by_folder(const char *folder, struct recording *recordings, size_t count,
                     struct error *error);
