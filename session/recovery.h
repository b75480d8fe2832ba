/* Rebuilds the files of runs that ended in a crash, and keeps two programs out of one session. */
#pragma once

#include "base/os/files.h"
#include "session/export.h"

struct run_list {
    struct run_summary *runs; /* those with samples */
    size_t count, capacity;
    struct string_list warnings;
};

bool run_list_add(struct run_list *list, const struct run_summary *summary, struct error *error);
void run_list_destroy(struct run_list *list);

/* Locks the folder of a session's files, or says who has it. */
bool session_lock(struct folder_lock *lock, const char *folder, struct error *error);

/* Recovers each run at or below `path`, taking each session's lock. One that is still being
 * recorded gets a warning. One that fails does not stop the rest, but fails the call. */
bool recover_below(const char *path, struct progress *progress, struct run_list *recovered,
                   struct error *error);
