#include "study/workspace.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/preprocessing/cleaning.h"
#include "base/memory.h"
#include "base/os/path.h"
#include "base/text.h"
#include "storage/review_file.h"

static void review_set_destroy(struct review_set *reviews)
{
    for (size_t r = 0; r < reviews->count; r++) {
        review_destroy(&reviews->reviews[r]);
    }
    free(reviews->reviews);
    free(reviews->files);
    *reviews = (struct review_set){0};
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
    return path_format(resolved, error, "%s/%s", path_resolve(folder, real) ? real : folder,
                       path_name(path));
}

static struct held_review *find_held(const struct workspace *workspace, const char *path)
{
    for (size_t i = 0; i < workspace->held_count; i++) {
        if (strcmp(workspace->held[i].path, path) == 0) {
            return &workspace->held[i];
        }
    }
    return NULL;
}

static bool load_review(const struct workspace *workspace, const struct recording *recording,
                        struct review *review, struct side_file *file, struct error *error)
{
    char path[PATH_SIZE];
    if (!review_init(review, recording, error) || !resolve(path, recording, error)) {
        return false;
    }
    file->state = !review_file_load(review, recording, &file->problem) ? SIDE_FILE_UNREADABLE
                  : review_file_can_be_saved(recording)                ? SIDE_FILE_SAVED
                                                                       : SIDE_FILE_READ_ONLY;
    const struct held_review *held = find_held(workspace, path);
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

static bool load_reviews(struct workspace *workspace, struct error *error)
{
    struct review_set *reviews = &workspace->loaded_reviews;
    review_set_destroy(reviews);
    reviews->reviews = allocate(workspace->loaded.count, sizeof *reviews->reviews, error);
    reviews->files = allocate(workspace->loaded.count, sizeof *reviews->files, error);
    bool ok = reviews->reviews && reviews->files;
    while (ok && reviews->count < workspace->loaded.count) {
        size_t r = reviews->count++;
        ok = load_review(workspace, &workspace->loaded.recordings[r], &reviews->reviews[r],
                         &reviews->files[r], error);
    }
    return ok;
}

/* Brings the held copy up to date, or lets it go once the review is saved. */
static bool hold(struct workspace *workspace, size_t recording, bool saved, struct error *error)
{
    char path[PATH_SIZE];
    if (!resolve(path, &workspace->dataset.recordings[recording], error)) {
        return false;
    }
    struct held_review *held = find_held(workspace, path);
    if (held) {
        free(held->path);
        review_destroy(&held->review);
        *held = workspace->held[--workspace->held_count];
    }
    if (saved) {
        return true;
    }
    struct held_review copy = {text_duplicate(path, error)};
    if (copy.path && review_copy(&copy.review, &workspace->reviews.reviews[recording], error) &&
        RESERVE(workspace->held, workspace->held_capacity, workspace->held_count + 1, error)) {
        workspace->held[workspace->held_count++] = copy;
        return true;
    }
    free(copy.path);
    review_destroy(&copy.review);
    return false;
}

void workspace_save_review(struct workspace *workspace, size_t recording)
{
    const struct recording *own = &workspace->dataset.recordings[recording];
    struct side_file *file = &workspace->reviews.files[recording];
    workspace->revision++;
    if (file->state != SIDE_FILE_UNREADABLE) {
        file->state =
            !review_file_can_be_saved(own) ? SIDE_FILE_READ_ONLY
            : review_file_save(&workspace->reviews.reviews[recording], own, &file->problem)
                ? SIDE_FILE_SAVED
                : SIDE_FILE_FAILED;
    }
    if (!hold(workspace, recording, file->state == SIDE_FILE_SAVED, &file->problem) &&
        file->state != SIDE_FILE_UNREADABLE) {
        file->state = SIDE_FILE_FAILED;
    }
}

static bool copy_reviewed(const struct workspace *workspace, bool cleaned, struct dataset *reviewed,
                          struct progress *progress, struct error *error)
{
    bool ok = true;
    for (size_t r = 0; ok && r < workspace->dataset.count; r++) {
        const struct side_file *file = &workspace->reviews.files[r];
        struct recording copy = {0};
        progress_report(progress, "Cleaning", (double)r / (double)workspace->dataset.count);
        ok = recording_copy(&copy, &workspace->dataset.recordings[r], error) &&
             (!cleaned || cleaning_apply(&copy, &workspace->reviews.reviews[r], progress, error)) &&
             (file->state != SIDE_FILE_UNREADABLE ||
              string_list_add(&copy.warnings, error, "The saved review was not used. %s",
                              file->problem.message)) &&
             dataset_take(reviewed, &copy, error);
        recording_destroy(&copy);
    }
    return ok && cleaning_conclude(reviewed, workspace->reviews.reviews, error);
}

bool workspace_reviewed(const struct workspace *workspace, struct dataset *reviewed,
                        struct progress *progress, struct error *error)
{
    return copy_reviewed(workspace, true, reviewed, progress, error);
}

bool workspace_marked(const struct workspace *workspace, struct dataset *marked,
                      struct error *error)
{
    return copy_reviewed(workspace, false, marked, NULL, error);
}

void workspace_want_nothing(struct workspace *workspace)
{
    string_list_destroy(&workspace->wanted);
    workspace->wanted_options = (struct import_options){0};
    workspace->filter = (struct trial_filter){0};
}

bool workspace_load(struct workspace *workspace, struct progress *progress, struct error *error)
{
    struct import_options options = workspace->wanted_options;
    options.progress = progress;
    dataset_destroy(&workspace->loaded);
    string_list_destroy(&workspace->loaded_warnings);
    string_list_destroy(&workspace->loaded_participants);
    return import_dataset((const char *const *)workspace->wanted.items, workspace->wanted.count,
                          &options, &workspace->loaded, error) &&
           import_warnings(&workspace->loaded, &workspace->loaded_warnings, error) &&
           dataset_participants(&workspace->loaded, &workspace->loaded_participants, error) &&
           load_reviews(workspace, error);
}

/* The last name in a path says little if it is "eeg" or "articulators.zip", so take the last few.
 */
static void name_workspace(struct workspace *workspace)
{
    const char *path = workspace->paths.items[0];
    const char *subject = strstr(path, "/sub-");
    char folder[PATH_SIZE];
    path_folder(folder, path);
    workspace->title[0] = '\0';
    if (workspace->paths.count > 1) {
        text_append(workspace->title, sizeof workspace->title, "%zu recordings",
                    workspace->dataset.count);
    } else if (subject && text_ends_with(path, "/eeg")) {
        text_append(workspace->title, sizeof workspace->title, "%.*s",
                    (int)(strlen(subject + 1) - strlen("/eeg")), subject + 1);
    } else if (subject || !strchr(path, '/')) {
        text_copy(workspace->title, sizeof workspace->title, path_name(path));
    } else {
        text_append(workspace->title, sizeof workspace->title, "%s/%s", path_name(folder),
                    path_name(path));
    }
}

void workspace_adopt(struct workspace *workspace)
{
    string_list_destroy(&workspace->paths);
    string_list_destroy(&workspace->warnings);
    string_list_destroy(&workspace->participants);
    dataset_destroy(&workspace->dataset);
    review_set_destroy(&workspace->reviews);
    workspace->reviews = workspace->loaded_reviews;
    workspace->loaded_reviews = (struct review_set){0};
    workspace->paths = workspace->wanted;
    workspace->options = workspace->wanted_options;
    workspace->warnings = workspace->loaded_warnings;
    workspace->dataset = workspace->loaded;
    workspace->participants = workspace->loaded_participants;
    workspace->wanted = workspace->loaded_warnings = workspace->loaded_participants =
        (struct string_list){0};
    workspace->loaded = (struct dataset){0};
    workspace->generation++;
    name_workspace(workspace);
}

void workspace_destroy(struct workspace *workspace)
{
    string_list_destroy(&workspace->paths);
    string_list_destroy(&workspace->warnings);
    string_list_destroy(&workspace->participants);
    string_list_destroy(&workspace->wanted);
    string_list_destroy(&workspace->loaded_warnings);
    string_list_destroy(&workspace->loaded_participants);
    dataset_destroy(&workspace->dataset);
    dataset_destroy(&workspace->loaded);
    review_set_destroy(&workspace->reviews);
    review_set_destroy(&workspace->loaded_reviews);
    for (size_t i = 0; i < workspace->held_count; i++) {
        free(workspace->held[i].path);
        review_destroy(&workspace->held[i].review);
    }
    free(workspace->held);
}
