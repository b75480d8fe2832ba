/* Makes a run's files from its journal. Finishing a run and recovering one are this same step. */
#pragma once

#include "base/progress.h"
#include "session/run_summary.h"

/* Writes each file that is missing, and leaves the others alone. The caller holds the lock. */
bool export_run(const char *stem, struct progress *progress, struct run_summary *summary,
                struct error *error);

bool export_is_needed(const char *stem);

/* Adds each run below `folder` that has trials, as far as its journal goes, so that a session can
 * be looked at while it is recorded. Writes nothing. */
bool export_dataset(const char *folder, struct dataset *dataset, struct error *error);
