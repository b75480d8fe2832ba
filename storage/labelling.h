/* Labels that come from outside a recording's file. */
#pragma once

#include "eeg/recording.h"

/* Gives the trials, in order, the labels of a sequence file. It runs on through the recordings if
 * it has exactly enough for all of them, and otherwise starts again with each. */
bool label_by_sequence(struct dataset *dataset, const char *path, struct error *error);
