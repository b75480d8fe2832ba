/* The names of a run's files. They share a stem, such as
 * ".../sub-01_ses-01_task-imagined_run-1". */
#pragma once

#include "base/os/path.h"
#include "base/string_list.h"

/* In the order in which they are written. The summary is last, so it marks a finished run. */
enum run_file {
    RUN_JOURNAL,
    RUN_EDF,
    RUN_EVENTS,
    RUN_CHANNELS,
    RUN_SIDECAR,
    RUN_CSV,
    RUN_ONSETS,
    RUN_PREDICTIONS, /* only a live run has it */
    RUN_SUMMARY,
    RUN_FILES,
};

bool run_file_path(char path[PATH_SIZE], const char *stem, enum run_file file, struct error *error);
bool run_file_exists(const char *stem, enum run_file file);

/* Speech is saved by attempt while the run lasts, and renamed by trial once it is known to count.
 */
bool run_speech_path(char path[PATH_SIZE], const char *stem, bool by_trial, int number,
                     struct error *error);

/* Adds the stem of every journal at or below `path`, in natural order. */
bool run_stems_below(const char *path, struct string_list *stems, struct error *error);
