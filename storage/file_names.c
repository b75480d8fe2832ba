#include "storage/file_names.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/path.h"
#include "base/text.h"

size_t file_name_stem_length(const char *path)
{
    const char *dot = strrchr(path_name(path), '.');
    return dot ? (size_t)(dot - path) : strlen(path);
}

enum phase file_name_phase(const char *path)
{
    char word[16];
    const char *name = path_name(path);
    size_t length = strcspn(name, "._");
    text_copy(word, MIN(length + 1, sizeof word), name);
    bool whole = name[length] != '_' || text_starts_nocase(name + length, "_labelled.");
    enum phase phase = whole ? phase_from_name(word) : PHASE_NONE;
    return phase == PHASE_BASELINE ? PHASE_NONE : phase;
}

void file_name_parent(char name[PATH_SIZE], const char *path)
{
    char folder[PATH_SIZE];
    char resolved[PATH_SIZE];
    path_folder(folder, path);
    bool relative = path_name(folder)[0] == '.' || !*path_name(folder);
    text_copy(name, PATH_SIZE,
              path_name(relative && path_resolve(folder, resolved) ? resolved : folder));
}

static bool is_physionet_name(const char *name)
{
    static const char pattern[] = "S000R00.";
    for (size_t i = 0; pattern[i]; i++) {
        if (pattern[i] == '0' ? !isdigit((unsigned char)name[i]) : name[i] != pattern[i]) {
            return false;
        }
    }
    return true;
}

void file_name_participant(char participant[PARTICIPANT_SIZE], const char *path)
{
    const char *id = NULL;
    for (const char *at = path; (at = strstr(at, "sub-")); at++) {
        id = at == path || at[-1] == '/' ? at + strlen("sub-") : id;
    }
    const char *name = path_name(path);
    char parent[PATH_SIZE] = "";
    if (id) {
        text_copy(participant, MIN(strcspn(id, "_/.") + 1, PARTICIPANT_SIZE), id);
    } else if (is_physionet_name(name)) {
        text_copy(participant, sizeof "S000", name);
    } else {
        if (file_name_phase(path) != PHASE_NONE || text_starts_with(name, "full_")) {
            file_name_parent(parent, path);
        }
        text_copy(participant, PARTICIPANT_SIZE, parent);
    }
}

/* The path's first `length` bytes, then `middle`, then `tail`. */
static bool exists_as(char found[PATH_SIZE], const char *path, size_t length, const char *middle,
                      const char *tail)
{
    int size = snprintf(found, PATH_SIZE, "%.*s%s%s", (int)length, path, middle, tail);
    return size < PATH_SIZE && path_exists(found) && !path_is_folder(found);
}

bool file_name_find_markers(char found[PATH_SIZE], const char *path)
{
    /* The signal's name may end in ".md.pm.bp.csv", for the streams exported with it. */
    for (const char *dot = path + strlen(path); dot > path_name(path); dot--) {
        if (*dot == '.' && exists_as(found, path, (size_t)(dot - path), "_intervalMarker",
                                     path + file_name_stem_length(path))) {
            return true;
        }
    }
    return false;
}

bool file_name_find_stimulations(char found[PATH_SIZE], const char *path)
{
    static const char *const words[] = {"stimulation", "stimulations", "stims", "stim", "events"};
    const char *signal = text_find_nocase(path_name(path), "signal");
    size_t stem = file_name_stem_length(path);
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (signal &&
            exists_as(found, path, (size_t)(signal - path), words[i], signal + strlen("signal"))) {
            return true;
        }
        for (const char *joint = "-_."; *joint; joint++) {
            char middle[16];
            snprintf(middle, sizeof middle, "%c%s", *joint, words[i]);
            if (exists_as(found, path, stem, middle, path + stem)) {
                return true;
            }
        }
    }
    return false;
}

bool file_name_find_bids(char found[PATH_SIZE], const char *path, const char *suffix)
{
    size_t stem = file_name_stem_length(path);
    return stem >= 4 && strncmp(path + stem - 4, "_eeg", 4) == 0 &&
           exists_as(found, path, stem - 3, suffix, "");
}

bool file_name_is_table_of(const char *name, const char *report)
{
    size_t stem = file_name_stem_length(report);
    return (text_ends_with(report, ".html") || text_ends_with(report, ".htm")) &&
           strncmp(name, report, stem) == 0 && text_starts_with(name + stem, REPORT_TABLE_MARK) &&
           text_ends_with(name, ".csv");
}

bool file_name_unused(char path[PATH_SIZE], const char *stem, const char *extension,
                      struct error *error)
{
    char folder[PATH_SIZE];
    bool ok = path_resolve(".", folder) || FAIL_ERRNO(error, "open", ".");
    for (int number = 1; ok && (number == 1 || path_exists(path)); number++) {
        ok = path_format(path, error, "%s/%s-%d.%s", folder, stem, number, extension);
    }
    return ok;
}
