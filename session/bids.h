/* The BIDS files of a dataset and of a run, and the table of onsets beside them. */
#pragma once

#include "session/journal_reader.h"
#include "session/session.h"

/* Makes the folder a dataset. Files that are there keep all that they say, and may gain lines. */
bool bids_prepare_dataset(const struct session_settings *settings, struct error *error);

/* Gives the participant a row in participants.tsv, unless they have one. */
bool bids_add_participant(const struct session_settings *settings, struct error *error);

/* Adds a line to a UTF-8 file, with the line ending that the file has. */
bool bids_append_line(const char *path, const char *line, struct error *error);

/* Each takes a labelled journal, whose recording has the run's stem as its path. */
bool bids_write_events(const struct journal *journal, const char *path, struct error *error);
bool bids_write_channels(const struct journal *journal, const char *path, struct error *error);
bool bids_write_sidecar(const struct journal *journal, const char *path, struct error *error);

/* When each frame and sound really came, and how late. */
bool bids_write_onsets(const struct journal *journal, const char *path, struct error *error);

/* What a model made of each trial as it was recorded. A run with no predictions gets no file. */
bool bids_write_predictions(const struct journal *journal, const char *path, struct error *error);
