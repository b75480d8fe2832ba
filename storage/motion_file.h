/* The table of head motion that lies beside "X_eeg.edf" as "X_headmotion.tsv". It has a row for
 * each report, and the columns onset (seconds), sample, one for each sensor's axis, and origin. */
#pragma once

#include "eeg/motion.h"
#include "storage/table/table.h"

#define MOTION_FILE_SUFFIX "headmotion.tsv"

/* Writes nothing where there are no reports. */
bool motion_file_write(const struct recording *recording, const struct motion_names *names,
                       const struct motion_reports *reports, const char *path, struct error *error);

/* Gives the recording its motion channels. A table that cannot be read gives a warning instead,
 * since the EEG is whole without it. */
bool motion_file_apply(struct recording *recording, const char *path, struct error *error);

/* Whether a table has the columns of one, whatever its name. */
bool motion_file_is(const struct table *table);
