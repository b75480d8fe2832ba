/* Whose a recording is: its participant, session and run, and its kind of speech. These are decided
 * once, at import (storage/folder_layout.h), and nothing later reads them from a path. */
#pragma once

#include "base/error.h"

enum { SPEECH_KINDS = 2 };

/* "imagined" and "inner": the values of --modality. */
extern const char *const speech_kinds[SPEECH_KINDS];

/* Owns its names, which have no limit of length. It is zeroed in a recording that was not imported,
 * such as a run that is being recorded. */
struct provenance {
    char *participant;
    char *session; /* such as "ses-02"; distinct among the participant's sessions */
    char *run;     /* the file's name, with its folders where another file has the same */
    /* Nothing names the participant, so `participant` is only a caption, such as the folder that
     * holds all the files. It must not be offered as anyone's id. */
    bool is_anonymous;
    bool is_guessed; /* `participant` is a plain folder's name, which may as well be a session's */
    const char *speech_kind; /* one of speech_kinds, or NULL if unknown */
    /* A warning that says how the files were read, if they could be read otherwise; or NULL. */
    char *note;
};

/* Fills a zeroed struct, which must be destroyed even after a failure. */
bool provenance_copy(struct provenance *copy, const struct provenance *from, struct error *error);

/* The participant's id, or "" if nothing names them. */
const char *provenance_id(const struct provenance *provenance);

/* Orders by participant, as people sort names. 0 only for the same participant. */
int provenance_compare(const struct provenance *a, const struct provenance *b);

bool provenance_same_session(const struct provenance *a, const struct provenance *b);

void provenance_destroy(struct provenance *provenance);
