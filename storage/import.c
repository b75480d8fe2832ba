#include "storage/import.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/path.h"
#include "base/text.h"
#include "storage/channel_names.h"
#include "storage/eeg_check.h"
#include "storage/file_names.h"
#include "storage/folder_search.h"
#include "storage/importer.h"
#include "storage/labelling.h"
#include "storage/prompt_traits.h"
#include "storage/splice.h"

static bool load_file(const char *path, const struct import_options *options,
                      struct dataset *dataset, struct error *error)
{
    struct recording recording = {0};
    bool ok = import_file(path, options, &recording, error) &&
              (!options->channels || channels_select(&recording, options->channels, error)) &&
              eeg_check(&recording, error);
    file_name_participant(recording.participant, path);
    ok = ok && dataset_take(dataset, &recording, error);
    recording_destroy(&recording);
    return ok;
}

static bool share_folder(const char *a, const char *b)
{
    size_t length = (size_t)(path_name(a) - a);
    return path_name(b) == b + length && strncmp(a, b, length) == 0;
}

/* Replaces the recordings from `first` to the last with one, if they are phases of one session. */
static bool merge_phases(struct dataset *dataset, size_t first, struct error *error)
{
    struct recording *parts = dataset->recordings + first;
    size_t count = dataset->count - first;
    if (count < 2 || !splice_are_phases(parts, count)) {
        return true;
    }
    char folder[PATH_SIZE];
    path_folder(folder, parts->path);
    struct recording whole = {0};
    bool ok =
        splice_phases(&whole, parts, count, error) && (whole.path = text_duplicate(folder, error));
    while (dataset->count > first) {
        recording_destroy(&dataset->recordings[--dataset->count]);
    }
    ok = ok && dataset_take(dataset, &whole, error);
    recording_destroy(&whole);
    return ok;
}

/* Notes and lists lie among recordings, and may well be numbers. A CSV is expected to be data. */
static bool may_pass_over(const char *path, const struct error *error, bool has_others)
{
    return error->kind == ERROR_FOREIGN ||
           (error->kind == ERROR_NEEDS_RATE && has_others && text_ends_with(path, ".txt"));
}

static bool is_worth_mention(const char *path, const struct error *error)
{
    return error->kind != ERROR_FOREIGN ||
           ((text_ends_with(path, ".csv") || text_ends_with(path, "df")) &&
            !strstr(error->message, EVENTS_ONLY));
}

static bool has_other_than_text(char *const *paths, size_t count)
{
    while (count > 0 && text_ends_with(paths[count - 1], ".txt")) {
        count--;
    }
    return count > 0;
}

static bool note_failure(const char *path, struct string_list *failures, struct error *error)
{
    struct error cause = *error;
    bool is_named = strstr(cause.message, path_name(path)) != NULL;
    return string_list_add(failures, error, "%s%s%s", is_named ? "" : path, is_named ? "" : ": ",
                           cause.message);
}

static bool load_folder(const char *folder, char *const *paths, size_t count,
                        const struct import_options *options, struct dataset *dataset,
                        struct error *error)
{
    size_t before = dataset->count;
    size_t group = before; /* the first recording from the folder that is being read */
    bool has_others = has_other_than_text(paths, count);
    struct string_list skipped = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        progress_report(options->progress, "Reading files", (double)i / (double)count);
        ok = progress_continue(options->progress, error) &&
             ((options->sequence && path_is_same(paths[i], options->sequence)) ||
              load_file(paths[i], options, dataset, error));
        if (!ok && options->failures && error->kind != ERROR_CANCELLED) {
            ok = !is_worth_mention(paths[i], error) ||
                 note_failure(paths[i], options->failures, error);
        } else if (!ok && may_pass_over(paths[i], error, has_others)) {
            ok = !is_worth_mention(paths[i], error) ||
                 string_list_add(&skipped, error, "%s", path_name(paths[i]));
        }
        if (ok && (i + 1 == count || !share_folder(paths[i], paths[i + 1]))) {
            ok = merge_phases(dataset, group, error);
            group = dataset->count;
        }
    }
    char names[256];
    ok = ok &&
         (dataset->count > before || options->failures ||
          FAIL(error, "'%s' holds no recording. Choose a folder with EDF, BDF or CSV files.",
               folder)) &&
         label_by_folder(folder, dataset->recordings + before, dataset->count - before, error) &&
         (skipped.count == 0 ||
          string_list_add(&dataset->recordings[before].warnings, error,
                          "Passed over in the same folder, as no recording: %s.",
                          string_list_join(&skipped, names, sizeof names)));
    string_list_destroy(&skipped);
    return ok;
}

static bool load_path(const char *path, struct folder_search *search,
                      const struct import_options *options, struct dataset *dataset,
                      struct error *error)
{
    size_t first = search->found.count;
    if (!progress_continue(options->progress, error) || !folder_search_add(search, path, error)) {
        return false;
    }
    size_t count = search->found.count - first;
    if (count == 0 && dataset->count > 0) {
        return string_list_add(&dataset->recordings[0].warnings, error,
                               "'%s' adds no recording that is not loaded already.", path);
    }
    return path_is_folder(path) ? load_folder(path, count ? search->found.items + first : NULL,
                                              count, options, dataset, error)
                                : load_file(path, options, dataset, error);
}

static bool is_copy(const struct recording *a, const struct recording *b)
{
    const float rounding = 0.2F; /* µV; more than a conversion to EDF moves ordinary EEG */
    int twin =
        a->sample_count == b->sample_count ? recording_find_channel(b, a->channels[0].name) : -1;
    bool varies = false;
    for (size_t i = 0; twin >= 0 && i < a->sample_count; i++) {
        float sample = a->channels[0].samples[i];
        if (fabsf(sample - b->channels[twin].samples[i]) > rounding) {
            return false;
        }
        varies |= fabsf(sample - a->channels[0].samples[0]) > 10 * rounding;
    }
    return varies;
}

static bool warn_of_copies(struct dataset *dataset, struct error *error)
{
    for (struct recording *later = dataset->recordings;
         later < dataset->recordings + dataset->count; later++) {
        const struct recording *earlier = dataset->recordings;
        while (earlier < later && !is_copy(earlier, later)) {
            earlier++;
        }
        if (earlier < later &&
            !string_list_add(&later->warnings, error,
                             "It holds the same signal as '%s'. Leave one out, since a trial that "
                             "counts twice flatters any accuracy.",
                             earlier->path)) {
            return false;
        }
    }
    return true;
}

static bool finish_dataset(struct dataset *dataset, const struct import_options *options,
                           struct error *error)
{
    return warn_of_copies(dataset, error) && prompt_traits_load(dataset, error) &&
           (!options->sequence || label_by_sequence(dataset, options->sequence, error));
}

bool import_found(const char *folder, const struct string_list *files,
                  const struct import_options *options, struct dataset *dataset,
                  struct error *error)
{
    bool ok = load_folder(folder, files->items, files->count, options, dataset, error) &&
              (dataset->count == 0 || finish_dataset(dataset, options, error));
    if (!ok) {
        dataset_destroy(dataset);
    }
    return ok;
}

bool import_dataset(const char *const *paths, size_t count, const struct import_options *options,
                    struct dataset *dataset, struct error *error)
{
    struct folder_search search = {0};
    bool ok = count > 0 || FAIL_USAGE(error, "No file was given. Choose a recording or a folder.");
    for (size_t i = 0; ok && i < count; i++) {
        progress_report(options->progress, "Reading files", (double)i / (double)count);
        ok = load_path(paths[i], &search, options, dataset, error);
    }
    ok = ok && finish_dataset(dataset, options, error);
    folder_search_destroy(&search);
    if (!ok) {
        dataset_destroy(dataset);
    }
    return ok;
}

bool import_recording(const char *path, const struct import_options *options,
                      struct recording *recording, struct error *error)
{
    struct dataset dataset = {0};
    bool ok =
        import_dataset(&path, 1, options, &dataset, error) &&
        (dataset.count == 1 || FAIL(error, "'%s' holds %zu recordings. Choose one, such as '%s'.",
                                    path, dataset.count, dataset.recordings[0].path));
    if (ok) {
        *recording = dataset.recordings[--dataset.count];
    }
    dataset_destroy(&dataset);
    return ok;
}

/* Adds a warning under the first file that has it, with a count of the others. */
static bool add_warning(const struct dataset *dataset, size_t first, const char *text,
                        struct string_list *warnings, struct error *error)
{
    size_t others = 0;
    for (size_t r = first + 1; r < dataset->count; r++) {
        others += string_list_find(&dataset->recordings[r].warnings, text) >= 0;
    }
    const char *path = dataset->recordings[first].path;
    if (others + 1 == dataset->count) {
        return string_list_add(warnings, error, "%s", text);
    }
    return others ? string_list_add(warnings, error, "%s and %zu more: %s", path, others, text)
                  : string_list_add(warnings, error, "%s: %s", path, text);
}

bool import_warnings(const struct dataset *dataset, struct string_list *warnings,
                     struct error *error)
{
    struct string_list seen = {0};
    bool ok = true;
    for (size_t r = 0; r < dataset->count; r++) {
        const struct string_list *own = &dataset->recordings[r].warnings;
        for (size_t i = 0; ok && i < own->count; i++) {
            ok = string_list_find(&seen, own->items[i]) >= 0 ||
                 (string_list_add(&seen, error, "%s", own->items[i]) &&
                  add_warning(dataset, r, own->items[i], warnings, error));
        }
    }
    string_list_destroy(&seen);
    return ok;
}

void import_explain_failure(const struct dataset *dataset, struct error *error)
{
    for (size_t r = 0; r < dataset->count && error->kind == ERROR_FAILED; r++) {
        const struct string_list *warnings = &dataset->recordings[r].warnings;
        for (size_t i = 0; i < warnings->count; i++) {
            if (text_starts_with(warnings->items[i], NOT_EEG)) {
                text_append(error->message, sizeof error->message, " Also, in '%s': %s",
                            path_name(dataset->recordings[r].path), warnings->items[i]);
                return;
            }
        }
    }
}
