/* The flags of every command that reads recordings. */
#pragma once

#include "app/cli/arguments.h"
#include "eeg/trials.h"
#include "storage/import.h"

/* --phase, --labels, --modality, --window, --channels, --rate, --sequence and --group. */
extern const struct flag input_flags[];

/* The options and the filter point into the arguments. */
bool inputs_options(const struct arguments *arguments, struct import_options *options,
                    struct error *error);
bool inputs_filter(const struct arguments *arguments, struct trial_filter *filter,
                   struct error *error);

/* Loads every operand into a zeroed dataset. */
bool inputs_load(const struct arguments *arguments, struct dataset *dataset, struct error *error);
