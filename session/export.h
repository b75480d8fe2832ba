/* Makes a run's files from its journal. Finishing a run and recovering one are this same step. */
#pragma once

#include "base/progress.h"
#include "session/run_summary.h"

/* Writes each file that is missing, and leaves the others alone. The caller holds the lock. */
bool export_run(const char *stem, struct progress *progress, struct run_summary *summary,
                struct error *error);

bool export_is_needed(const char *stem);
