#include "session/recovery.h"

#include <errno.h>
#include <stdlib.h>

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

bool session_lock(struct folder_lock *lock, const char *folder, struct error *error)
{
    if (folder_lock(lock, folder)) {
        return true;
    }
    return errno == EWOULDBLOCK
               ? FAIL(error,
                      "Another Sotto is using the session in '%s'. Let it finish, or close it.",
                      folder)
               : FAIL_ERRNO(error, "open the folder", folder);
}

static bool recover_run(const char *stem, struct progress *progress, struct run_list *recovered,
                        struct error *error)
{
    char folder[PATH_SIZE];
    path_folder(folder, stem);
    if (folder_is_locked(folder)) {
        return string_list_add(&recovered->warnings, error,
                               "Left '%s' alone: another Sotto is using its session.", stem);
    }
    struct folder_lock lock;
    if (!session_lock(&lock, folder, error)) {
        return false;
    }
    struct run_summary summary;
    bool ok =
        export_run(stem, progress, &summary, error) && run_list_add(recovered, &summary, error);
    folder_unlock(&lock);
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
