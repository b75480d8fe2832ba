/* The sessions in a dataset, as Home lists them and --resume looks for them. */
#pragma once

#include "session/session.h"

struct catalogue {
    struct catalogue_entry {
        char folder[PATH_SIZE];
        char participant[PARTICIPANT_SIZE];
        int number;
        enum modality modality;
        char paradigm[128];
        enum origin origin; /* measured only if every run was */
        int64_t changed;    /* Unix time */
        size_t recorded, planned;
        bool needs_recovery, in_use;
    } * entries; /* the latest first */
    size_t count, capacity;
};

/* Fills a zeroed catalogue. A folder that does not exist has no sessions. */
bool catalogue_scan(struct catalogue *catalogue, const char *out, struct error *error);

/* The participant's latest session that has trials left, or NULL. */
const struct catalogue_entry *catalogue_find_unfinished(const struct catalogue *catalogue,
                                                        const char *participant);

void catalogue_destroy(struct catalogue *catalogue);
