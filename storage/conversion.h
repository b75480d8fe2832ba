/* Writes recordings in another format, as one file or as a folder of phases. */
#pragma once

#include "eeg/trials.h"

/* Set the first three, and leave the rest zeroed. */
struct conversion {
    const char *output;
    enum { CONVERT_TO_EDF, CONVERT_TO_CSV, CONVERT_TO_FEIS } target;
    struct trial_filter filter;

    struct recording recording; /* what was written */
    struct string_list written, warnings;
};

/* Fails if writing would replace one of the recordings, or a run that Sotto recorded. */
bool conversion_check(const struct conversion *conversion, const struct dataset *dataset,
                      struct error *error);

/* Lays the recordings end to end, which uses them up. It refuses different participants, but only
 * warns of plain folders, which may as well be one person's sessions. */
bool conversion_write(struct conversion *conversion, struct dataset *dataset, struct error *error);

void conversion_destroy(struct conversion *conversion);
