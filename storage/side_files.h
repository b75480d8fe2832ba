/* What BIDS keeps beside a recording: its events and its channels' types. */
#pragma once

#include "eeg/recording.h"

/* Does nothing unless the path ends in "_eeg.*" and such files lie beside it. */
bool side_files_apply(struct recording *recording, const char *path, struct error *error);
