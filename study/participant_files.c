#include "study/participant_files.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "storage/file_names.h"
#include "storage/folder_search.h"

/* Such as "session2" or "inner". To take it for a person would pass off one participant as two. */
static bool names_a_part(const char *name)
{
    static const char *const words[] = {"ses",      "session", "day", "run",      "block", "train",
                                        "training", "test",    "eeg", "imagined", "inner"};
    size_t length = 0;
    while (isalpha((unsigned char)name[length])) {
        length++;
    }
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (length == strlen(words[i]) && text_equal_nocase_n(name, words[i], length)) {
            return true;
        }
    }
    return false;
}

static void name_by_folder(char name[PARTICIPANT_SIZE], const char *path, const char *root)
{
    const char *below = path + strlen(root);
    for (below += *below == '/'; strchr(below, '/'); below += strcspn(below, "/") + 1) {
        if (!names_a_part(below)) {
            text_copy(name, MIN(strcspn(below, "/") + 1, PARTICIPANT_SIZE), below);
            return;
        }
    }
    char inner[PATH_SIZE];
    char folder[PATH_SIZE];
    text_copy(inner, sizeof inner, path);
    file_name_parent(folder, inner);
    while (names_a_part(folder) && strchr(inner, '/')) {
        *strrchr(inner, '/') = '\0';
        file_name_parent(folder, inner);
    }
    text_copy(name, PARTICIPANT_SIZE, *folder ? folder : "unnamed");
}

static void name_member(char name[PARTICIPANT_SIZE], const char *path, const char *root,
                        enum grouping grouping)
{
    if (grouping == GROUP_NONE) {
        text_copy(name, PARTICIPANT_SIZE, "all");
    } else if (grouping == GROUP_BY_FILE) {
        const char *below = strcmp(path, root) == 0 ? path : path + strlen(root);
        /* Long paths differ at their ends. */
        while (*below == '/' || file_name_stem_length(below) >= PARTICIPANT_SIZE) {
            text_next_character(&below);
        }
        text_copy(name, file_name_stem_length(below) + 1, below);
    } else {
        file_name_participant(name, path);
        if (!*name || (names_a_part(name) && !strstr(path, "sub-"))) {
            name_by_folder(name, path, root);
        }
    }
}

static bool enrol(struct participant_files *participants, const char *path, const char *root,
                  enum grouping grouping, struct error *error)
{
    struct participant_entry member = {.root = root};
    name_member(member.name, path, root, grouping);
    size_t at = 0;
    while (at < participants->count && strcmp(participants->members[at].name, member.name) != 0) {
        at++;
    }
    if (at == participants->count) {
        if (!RESERVE(participants->members, participants->capacity, at + 1, error)) {
            return false;
        }
        participants->members[participants->count++] = member;
    }
    return string_list_add(&participants->members[at].files, error, "%s", path);
}

bool participant_files_find(struct participant_files *participants, const char *const *paths,
                            size_t count, enum grouping grouping, struct error *error)
{
    *participants = (struct participant_files){0};
    struct folder_search search = {.failures = &participants->failures};
    bool ok = true;
    for (size_t i = 0, next = 0; ok && i < count; i++) {
        ok = folder_search_add(&search, paths[i], error);
        while (ok && next < search.found.count) {
            ok = enrol(participants, search.found.items[next++], paths[i], grouping, error);
        }
    }
    folder_search_destroy(&search);
    return ok;
}

void participant_files_destroy(struct participant_files *participants)
{
    for (size_t i = 0; i < participants->count; i++) {
        string_list_destroy(&participants->members[i].files);
    }
    free(participants->members);
    string_list_destroy(&participants->failures);
    *participants = (struct participant_files){0};
}
