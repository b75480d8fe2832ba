/* Opens any recording that Sotto reads, choosing the importer by content. Keeps no state and prints
 * nothing, so any thread may call it. Doubts go to each recording's `warnings`. */
#pragma once

#include "base/progress.h"
#include "eeg/recording.h"

/* A zeroed struct is the default. */
struct import_options {
    double rate;          /* Hz, for files that do not state theirs; 0 if unknown */
    const char *sequence; /* a file with one label a line, for the trials in order */
    const char *channels; /* "A,B": the channels to keep, in that order */
    struct progress *progress;
    /* If set, a folder's file that cannot be read is passed over, and its message put here. */
    struct string_list *failures;
};

/* Both fill a zeroed struct, and leave it zeroed on failure. The error's kind is ERROR_NEEDS_RATE
 * where giving `rate` is the remedy. */

/* One file, or a folder that amounts to one recording, such as a folder of phases. */
bool import_recording(const char *path, const struct import_options *options,
                      struct recording *recording, struct error *error);

/* Files, and folders with all that lies below them. No recording is loaded twice. */
bool import_dataset(const char *const *paths, size_t count, const struct import_options *options,
                    struct dataset *dataset, struct error *error);

/* Some of the files that a search of `folder` found. With `failures`, none may be left. */
bool import_found(const char *folder, const struct string_list *files,
                  const struct import_options *options, struct dataset *dataset,
                  struct error *error);

/* Adds every recording's warnings, each text once, naming the files where there are several. */
bool import_warnings(const struct dataset *dataset, struct string_list *warnings,
                     struct error *error);

/* For work that failed before it could show the warnings: if a recording is not EEG at all, adds
 * that to the message. */
void import_explain_failure(const struct dataset *dataset, struct error *error);
