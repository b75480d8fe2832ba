/* The session and the kind of speech that a recording belongs to, as its path gives them. */
#pragma once

#include "eeg/recording.h"

enum { SPEECH_KINDS = 2, SESSION_NAME_SIZE = PARTICIPANT_SIZE };

/* "imagined" and "inner": the values of --modality. */
extern const char *const speech_kinds[SPEECH_KINDS];

/* The kind named by a whole word of the path, as in "task-inner" or "inner/thinking.csv". The
 * deepest name that holds just one decides. NULL if there is none. */
const char *recording_speech_kind(const struct recording *recording);

/* "ses-02" from a BIDS path; otherwise the file's folder and, where known, its day. */
void recording_session(char session[SESSION_NAME_SIZE], const struct recording *recording);
