#include "session/run_files.h"

#include <string.h>

#include "base/os/files.h"
#include "base/text.h"

/* From a folder of datasets down to eeg/. It also ends any loop of links. */
enum { DEPTH_MAX = 6 };

static const char *const suffixes[] = {
    [RUN_JOURNAL] = "_journal.bin",
    [RUN_EDF] = "_eeg.edf",
    [RUN_EVENTS] = "_events.tsv",
    [RUN_CHANNELS] = "_channels.tsv",
    [RUN_SIDECAR] = "_eeg.json",
    [RUN_CSV] = "_eeg.csv",
    [RUN_ONSETS] = "_onsets.tsv",
    [RUN_SUMMARY] = "_sotto.json",
    [RUN_PREDICTIONS] = "_predictions.tsv",
};

bool run_file_path(char path[PATH_SIZE], const char *stem, enum run_file file, struct error *error)
{
    return path_format(path, error, "%s%s", stem, suffixes[file]);
}

bool run_file_exists(const char *stem, enum run_file file)
{
    char path[PATH_SIZE];
    return run_file_path(path, stem, file, &(struct error){0}) && path_exists(path);
}

bool run_speech_path(char path[PATH_SIZE], const char *stem, bool by_trial, int number,
                     struct error *error)
{
    return path_format(path, error, "%s_%s-%03d_speech.wav", stem, by_trial ? "trial" : "attempt",
                       number);
}

static bool collect(const char *path, int depth, struct string_list *stems, struct error *error)
{
    const char *suffix = suffixes[RUN_JOURNAL];
    if (!path_is_folder(path)) {
        return !text_ends_with(path, suffix) ||
               string_list_add(stems, error, "%.*s", (int)(strlen(path) - strlen(suffix)), path);
    }
    struct string_list names = {0};
    /* A folder that is not ours to read, such as lost+found, holds none of our runs. */
    bool ok = depth == DEPTH_MAX || folder_list(path, &names, error) || depth > 0;
    const char *slash = text_ends_with(path, "/") ? "" : "/";
    for (size_t i = 0; ok && i < names.count; i++) {
        char child[PATH_SIZE];
        ok = path_format(child, error, "%s%s%s", path, slash, names.items[i]) &&
             collect(child, depth + 1, stems, error);
    }
    string_list_destroy(&names);
    return ok;
}

bool run_stems_below(const char *path, struct string_list *stems, struct error *error)
{
    return (path_exists(path) || FAIL_ERRNO(error, "open", path)) && collect(path, 0, stems, error);
}
