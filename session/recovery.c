#include "session/recovery.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/memory.h"
#include "session/run_files.h"

bool run_list_add(struct run_list *list, const struct run_summary *summary, struct error *error)
{
    if (summary->samples == 0) {
        return true;
    }
    if (!RESERVE(list->runs, list->capacity, list->count + 1, error)) {
        return false;
    }
    list->runs[list->count++] = *summary;
    return true;
}

void run_list_destroy(struct run_list *list)
{
    free(list->runs);
    string_list_destroy(&list->warnings);
    *list = (struct run_list){0};
}

/* -1 if it cannot be opened or is taken. File systems without locks are let through, since journals
 * are created exclusively in any case. */
static int lock_folder(const char *folder, int kind)
{
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0 && flock(descriptor, kind | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(descriptor);
        errno = EWOULDBLOCK;
        return -1;
    }
    return descriptor;
}

int session_lock(const char *folder, struct error *error)
{
    int descriptor = lock_folder(folder, LOCK_EX);
    if (descriptor < 0 && errno == EWOULDBLOCK) {
        error_set(error, ERROR_FAILED,
                  "Another Sotto is using the session in '%s'. Let it finish, or close it.",
                  folder);
    } else if (descriptor < 0) {
        error_from_errno(error, "open the folder", folder);
    }
    return descriptor;
}

bool session_is_locked(const char *folder)
{
    int descriptor = lock_folder(folder, LOCK_SH);
    if (descriptor >= 0) {
        close(descriptor);
    }
    return descriptor < 0 && errno == EWOULDBLOCK;
}

static bool recover_run(const char *stem, struct progress *progress, struct run_list *recovered,
                        struct error *error)
{
    char folder[PATH_SIZE];
    path_folder(folder, stem);
    if (session_is_locked(folder)) {
        return string_list_add(&recovered->warnings, error,
                               "Left '%s' alone: another Sotto is using its session.", stem);
    }
    int lock = session_lock(folder, error);
    if (lock < 0) {
        return false;
    }
    struct run_summary summary;
    bool ok =
        export_run(stem, progress, &summary, error) && run_list_add(recovered, &summary, error);
    close(lock);
    return ok && (summary.samples > 0 ||
                  string_list_add(&recovered->warnings, error,
                                  "'%s' ended before its first sample, so it has no files.", stem));
}

bool recover_below(const char *path, struct progress *progress, struct run_list *recovered,
                   struct error *error)
{
    struct string_list stems = {0};
    bool ok = run_stems_below(path, &stems, error);
    for (size_t i = 0; i < stems.count; i++) {
        struct error later;
        if (export_is_needed(stems.items[i])) {
            ok &= recover_run(stems.items[i], progress, recovered, ok ? error : &later);
        }
    }
    string_list_destroy(&stems);
    return ok;
}
