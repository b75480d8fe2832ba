#include "app/library.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/signal/cleaning.h"
#include "base/memory.h"
#include "base/platform.h"
#include "base/text.h"
#include "storage/import.h"
#include "storage/review_file.h"

static void shelf_destroy(struct shelf *shelf)
{
    for (size_t r = 0; r < shelf->count; r++) {
        review_destroy(&shelf->reviews[r]);
    }
    free(shelf->reviews);
    free(shelf->files);
    *shelf = (struct shelf){0};
}

/* The side file's path, the same however the recording was reached. */
static bool resolve(char resolved[PATH_SIZE], const struct recording *recording,
                    struct error *error)
{
    char path[PATH_SIZE];
    char folder[PATH_SIZE];
    char real[PATH_SIZE];
    if (!review_file_path(path, recording, error)) {
        return false;
    }
    path_folder(folder, path);
    return path_format(resolved, error, "%s/%s", realpath(folder, real) ? real : folder,
                       path_name(path));
}

static struct held_review *find_held(const struct library *library, const char *path)
{
    for (size_t i = 0; i < library->held_count; i++) {
        if (strcmp(library->held[i].path, path) == 0) {
            return &library->held[i];
        }
    }
    return NULL;
}

static bool load_review(const struct library *library, const struct recording *recording,
                        struct review *review, struct side_file *file, struct error *error)
{
    char path[PATH_SIZE];
    if (!review_init(review, recording, error) || !resolve(path, recording, error)) {
        return false;
    }
    file->state = !review_file_load(review, recording, &file->problem) ? SIDE_FILE_UNREADABLE
                  : review_file_can_be_saved(recording)                ? SIDE_FILE_SAVED
                                                                       : SIDE_FILE_READ_ONLY;
    const struct held_review *held = find_held(library, path);
    if (!held || held->review.trial_count != review->trial_count) {
        return true;
    }
    if (file->state == SIDE_FILE_SAVED) {
        file->state = SIDE_FILE_FAILED;
        error_set(&file->problem, ERROR_FAILED, "'%s' lacks the latest decisions.", path);
    }
    review_destroy(review);
    return review_copy(review, &held->review, error);
}

static bool load_reviews(struct library *library, struct error *error)
{
    struct shelf *shelf = &library->loaded_shelf;
    shelf_destroy(shelf);
    shelf->reviews = allocate(library->loaded.count, sizeof *shelf->reviews, error);
    shelf->files = allocate(library->loaded.count, sizeof *shelf->files, error);
    bool ok = shelf->reviews && shelf->files;
    while (ok && shelf->count < library->loaded.count) {
        size_t r = shelf->count++;
        ok = load_review(library, &library->loaded.recordings[r], &shelf->reviews[r],
                         &shelf->files[r], error);
    }
    return ok;
}

/* Brings the held copy up to date, or lets it go once the review is saved. */
static bool hold(struct library *library, size_t recording, bool saved, struct error *error)
{
    char path[PATH_SIZE];
    if (!resolve(path, &library->dataset.recordings[recording], error)) {
        return false;
    }
    struct held_review *held = find_held(library, path);
    if (held) {
        free(held->path);
        review_destroy(&held->review);
        *held = library->held[--library->held_count];
    }
    if (saved) {
        return true;
    }
    struct held_review copy = {text_duplicate(path, error)};
    if (copy.path && review_copy(&copy.review, &library->shelf.reviews[recording], error) &&
        RESERVE(library->held, library->held_capacity, library->held_count + 1, error)) {
        library->held[library->held_count++] = copy;
        return true;
    }
    free(copy.path);
    review_destroy(&copy.review);
    return false;
}

void library_save_review(struct library *library, size_t recording)
{
    const struct recording *own = &library->dataset.recordings[recording];
    struct side_file *file = &library->shelf.files[recording];
    library->revision++;
    if (file->state != SIDE_FILE_UNREADABLE) {
        file->state = !review_file_can_be_saved(own) ? SIDE_FILE_READ_ONLY
                      : review_file_save(&library->shelf.reviews[recording], own, &file->problem)
                          ? SIDE_FILE_SAVED
                          : SIDE_FILE_FAILED;
    }
    if (!hold(library, recording, file->state == SIDE_FILE_SAVED, &file->problem) &&
        file->state != SIDE_FILE_UNREADABLE) {
        file->state = SIDE_FILE_FAILED;
    }
}

static bool copy_reviewed(const struct library *library, bool cleaned, struct dataset *reviewed,
                          struct progress *progress, struct error *error)
{
    bool ok = true;
    for (size_t r = 0; ok && r < library->dataset.count; r++) {
        const struct side_file *file = &library->shelf.files[r];
        struct recording copy = {0};
        progress_report(progress, "Cleaning", (double)r / (double)library->dataset.count);
        ok = recording_copy(&copy, &library->dataset.recordings[r], error) &&
             (!cleaned || cleaning_apply(&copy, &library->shelf.reviews[r], progress, error)) &&
             (file->state != SIDE_FILE_UNREADABLE ||
              string_list_add(&copy.warnings, error, "The saved review was not used. %s",
                              file->problem.message)) &&
             dataset_take(reviewed, &copy, error);
        recording_destroy(&copy);
    }
    return ok && cleaning_conclude(reviewed, library->shelf.reviews, error);
}

bool library_reviewed(const struct library *library, struct dataset *reviewed,
                      struct progress *progress, struct error *error)
{
    return copy_reviewed(library, true, reviewed, progress, error);
}

bool library_marked(const struct library *library, struct dataset *marked, struct error *error)
{
    return copy_reviewed(library, false, marked, NULL, error);
}

void library_want_nothing(struct library *library)
{
    string_list_destroy(&library->wanted);
    library->rate = 0;
    library->sequence = library->channels = NULL;
    library->filter = (struct trial_filter){0};
}

bool library_load(void *context, struct progress *progress, struct error *error)
{
    struct library *library = context;
    const struct import_options options = {library->rate, library->sequence, library->channels,
                                           progress};
    dataset_destroy(&library->loaded);
    string_list_destroy(&library->loaded_warnings);
    return import_dataset((const char *const *)library->wanted.items, library->wanted.count,
                          &options, &library->loaded, error) &&
           import_warnings(&library->loaded, &library->loaded_warnings, error) &&
           load_reviews(library, error);
}

/* The last name in a path says little if it is "eeg" or "articulators.zip", so take the last few.
 */
static void name_library(struct library *library)
{
    const char *path = library->paths.items[0];
    const char *subject = strstr(path, "/sub-");
    char folder[PATH_SIZE];
    path_folder(folder, path);
    library->title[0] = '\0';
    if (library->paths.count > 1) {
        text_append(library->title, sizeof library->title, "%zu recordings",
                    library->dataset.count);
    } else if (subject && text_ends_with(path, "/eeg")) {
        text_append(library->title, sizeof library->title, "%.*s",
                    (int)(strlen(subject + 1) - strlen("/eeg")), subject + 1);
    } else if (subject || !strchr(path, '/')) {
        text_copy(library->title, sizeof library->title, path_name(path));
    } else {
        text_append(library->title, sizeof library->title, "%s/%s", path_name(folder),
                    path_name(path));
    }
}

void library_adopt(struct library *library)
{
    string_list_destroy(&library->paths);
    string_list_destroy(&library->warnings);
    dataset_destroy(&library->dataset);
    shelf_destroy(&library->shelf);
    library->shelf = library->loaded_shelf;
    library->loaded_shelf = (struct shelf){0};
    library->paths = library->wanted;
    library->warnings = library->loaded_warnings;
    library->dataset = library->loaded;
    library->wanted = library->loaded_warnings = (struct string_list){0};
    library->loaded = (struct dataset){0};
    library->generation++;
    name_library(library);
}

void library_destroy(struct library *library)
{
    string_list_destroy(&library->paths);
    string_list_destroy(&library->warnings);
    string_list_destroy(&library->wanted);
    string_list_destroy(&library->loaded_warnings);
    dataset_destroy(&library->dataset);
    dataset_destroy(&library->loaded);
    shelf_destroy(&library->shelf);
    shelf_destroy(&library->loaded_shelf);
    for (size_t i = 0; i < library->held_count; i++) {
        free(library->held[i].path);
        review_destroy(&library->held[i].review);
    }
    free(library->held);
}
