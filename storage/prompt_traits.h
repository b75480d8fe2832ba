/* Gives the runs of Sotto's sessions the prompt attributes of the paradigm saved beside them. */
#pragma once

#include "eeg/recording.h"

bool prompt_traits_load(struct dataset *dataset, struct error *error);
