/* Gives the runs of Sotto's sessions the prompt attributes of the paradigm saved beside them. */
#pragma once

#include "eeg/recording.h"

struct prompt;

/* Adds one prompt's attributes to the recording's traits. */
bool prompt_traits_define(struct recording *recording, const struct prompt *prompt,
                          struct error *error);

bool prompt_traits_load(struct dataset *dataset, struct error *error);
