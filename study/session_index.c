#include "study/session_index.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/files.h"
#include "base/text.h"
#include "session/run_files.h"
#include "session/session_file.h"

static void note_run(struct session_index_row *entry, struct session *session, const char *stem)
{
    struct error ignored; /* what cannot be read is reported on recovering or resuming */
    char path[PATH_SIZE];
    struct path_status status;
    if (run_file_path(path, stem, RUN_JOURNAL, &ignored) && path_status(path, &status)) {
        entry->changed = MAX(entry->changed, status.modified);
    }
    entry->needs_recovery |= !entry->in_use && run_files_are_missing(stem);
    session_file_note_run(session, stem, &ignored);
    json_t *summary = run_summary_load(stem, &ignored);
    const char *origin = json_string_value(json_object_get(summary, "origin"));
    if (origin && origin_from_name(origin) != ORIGIN_MEASURED) {
        entry->origin = origin_from_name(origin);
    }
    json_decref(summary);
}

/* A session's place is OUT/sub-ID/ses-NN/eeg. Only if nothing is there may the user have renamed
 * its sub- or ses- folder, and then it is still at that depth. */
static bool lies_in_place(const struct session_index_row *entry, const char *out)
{
    char place[PATH_SIZE];
    if (!path_format(place, &(struct error){0}, "%s/sub-%s/ses-%02d/eeg", out, entry->participant,
                     entry->number)) {
        return false;
    }
    if (path_exists(place)) {
        return path_is_same(place, entry->folder);
    }
    path_folder(place, entry->folder);
    bool is_named = text_starts_with(path_name(place), "ses-");
    path_folder(place, place);
    is_named &= text_starts_with(path_name(place), "sub-");
    path_folder(place, place);
    return is_named && path_is_same(place, out);
}

/* Takes the runs from stems[*at] on that share its folder. */
static bool add_session(struct session_index *index, const struct string_list *stems, size_t *at,
                        struct error *error)
{
    struct session *session = allocate(1, sizeof *session, error);
    if (!session || !RESERVE(index->entries, index->capacity, index->count + 1, error)) {
        free(session);
        return false;
    }
    struct session_index_row *entry = &index->entries[index->count++];
    *entry = (struct session_index_row){.participant = "?"};
    path_folder(entry->folder, stems->items[*at]);
    entry->in_use = folder_is_locked(entry->folder);
    if (session_file_load(session, entry->folder, &(struct error){0})) {
        text_copy(entry->participant, PARTICIPANT_SIZE, session->settings.participant);
        text_copy(entry->paradigm, sizeof entry->paradigm, session->paradigm.title);
        entry->number = session->number;
        entry->modality = session->settings.modality;
    }
    for (char folder[PATH_SIZE]; *at < stems->count; (*at)++) {
        path_folder(folder, stems->items[*at]);
        if (strcmp(folder, entry->folder) != 0) {
            break;
        }
        note_run(entry, session, stems->items[*at]);
    }
    entry->planned = session->plan.count;
    entry->recorded = session->plan.count - trial_plan_remaining(&session->plan);
    session_destroy(session);
    return true;
}

static int compare_entries(const void *left, const void *right)
{
    const struct session_index_row *a = left;
    const struct session_index_row *b = right;
    if (a->changed != b->changed) {
        return a->changed > b->changed ? -1 : 1;
    }
    return text_compare_naturally(b->folder, a->folder);
}

bool session_index_scan(struct session_index *index, const char *out, struct error *error)
{
    struct string_list stems = {0};
    bool ok = !path_exists(out) || run_stems_below(out, &stems, error);
    for (size_t at = 0; ok && at < stems.count;) {
        ok = add_session(index, &stems, &at, error);
    }
    for (size_t i = 0; i < index->count; i++) {
        struct session_index_row *entry = &index->entries[i];
        entry->is_copy = entry->number > 0 && !lies_in_place(entry, out);
    }
    string_list_destroy(&stems);
    if (index->count > 1) {
        qsort(index->entries, index->count, sizeof *index->entries, compare_entries);
    }
    return ok;
}

const struct session_index_row *session_index_find_unfinished(const struct session_index *index,
                                                              const char *participant, bool is_copy)
{
    const struct session_index_row *latest = NULL;
    for (size_t i = 0; i < index->count; i++) {
        const struct session_index_row *entry = &index->entries[i];
        if (strcmp(entry->participant, participant) == 0 && entry->recorded < entry->planned &&
            entry->is_copy == is_copy && (!latest || entry->number > latest->number)) {
            latest = entry;
        }
    }
    return latest;
}

void session_index_destroy(struct session_index *index)
{
    free(index->entries);
    *index = (struct session_index){0};
}
