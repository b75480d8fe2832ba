/* What the name of a recording's file says, and which files belong with it. */
#pragma once

#include "base/os/path.h"
#include "eeg/recording.h"

/* The length of a path without its extension. */
size_t file_name_stem_length(const char *path);

/* The phase of "thinking.csv" or "thinking_labelled.csv", or PHASE_NONE. */
enum phase file_name_phase(const char *path);

/* From "sub-01" in the name or a folder, PhysioNet's "S001R04", or the folder of a phase file. */
void file_name_participant(char participant[PARTICIPANT_SIZE], const char *path);

/* The name of the folder that holds `path`, even where the path does not spell it out. */
void file_name_parent(char name[PATH_SIZE], const char *path);

/* Each is false if there is no such file beside the recording at `path`. */
bool file_name_find_markers(char found[PATH_SIZE], const char *path);      /* EmotivPRO */
bool file_name_find_stimulations(char found[PATH_SIZE], const char *path); /* OpenViBE 1 */

/* For "X_eeg.edf" and the suffix "events.tsv", finds "X_events.tsv". */
bool file_name_find_bids(char found[PATH_SIZE], const char *path, const char *suffix);

/* The tables of the report "X.html" are "X_table-NAME.csv", and are never recordings. */
#define REPORT_TABLE_MARK "_table-"
bool file_name_is_table_of(const char *name, const char *report);

/* The first "STEM-N.EXTENSION" in the working folder that does not exist, as a full path. */
bool file_name_unused(char path[PATH_SIZE], const char *stem, const char *extension,
                      struct error *error);
