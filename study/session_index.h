/* The sessions in a study's folder, as Home lists them and --resume looks for them. */
#pragma once

#include "session/session.h"

struct session_index {
    struct session_index_row {
        char folder[PATH_SIZE];
        char participant[PARTICIPANT_SIZE];
        int number;
        enum modality modality;
        char paradigm[128];
        enum origin origin;    /* measured only if every run was */
        int64_t changed;       /* Unix time */
        char study[PATH_SIZE]; /* the folder that holds its sub-ID */
        uint64_t seed;
        size_t recorded, planned;
        bool needs_recovery, in_use;
        bool is_copy; /* it is out of place, or may be a backup, so it is never resumed */
    } * entries;      /* the latest first */
    size_t count, capacity;
};

/* Fills a zeroed index. A folder that does not exist has no sessions. */
bool session_index_scan(struct session_index *index, const char *out, struct error *error);

/* The participant's latest session that has trials left, or NULL: among the copies, or the rest. */
const struct session_index_row *session_index_find_unfinished(const struct session_index *index,
                                                              const char *participant,
                                                              bool is_copy);

/* An unfinished session of a participant with the same id in another study, or NULL. */
const struct session_index_row *session_index_find_rival(const struct session_index *index,
                                                         const struct session_index_row *entry);

void session_index_destroy(struct session_index *index);
