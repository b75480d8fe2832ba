/* Asks whether a recording is EEG at all. */
#pragma once

#include "eeg/recording.h"

/* How the warning begins when most channels fail. */
#define NOT_EEG "This is not EEG"

/* Adds a warning for channels that are flat, railed, uniform noise or auxiliary inputs. */
bool eeg_check(struct recording *recording, struct error *error);
