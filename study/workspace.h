/* The recordings that Review and Train have open. */
#pragma once

#include "base/progress.h"
#include "eeg/review.h"
#include "eeg/trials.h"
#include "storage/import.h"

enum side_file_state {
    SIDE_FILE_SAVED, /* or there is nothing to save yet */
    SIDE_FILE_READ_ONLY,
    SIDE_FILE_FAILED,     /* the last save did */
    SIDE_FILE_UNREADABLE, /* so it is not written to either */
};

/* The reviews of a dataset, one for each recording. */
struct review_set {
    struct review *reviews;
    struct side_file {
        enum side_file_state state;
        struct error problem;
    } * files;
    size_t count;
};

/* A review that could not be saved, kept for as long as the window is open. */
struct held_review {
    char *path; /* of its side file, resolved */
    struct review review;
};

struct workspace {
    struct string_list paths;
    struct import_options options; /* that they were read with */
    struct dataset dataset;
    struct review_set reviews;
    struct string_list participants, warnings;
    struct trial_filter filter; /* from the command line */
    char title[256];
    unsigned generation; /* grows with each load, so that screens know to start afresh */
    unsigned revision;   /* grows with each change to a review */

    /* What the next load reads. */
    struct string_list wanted;
    struct import_options wanted_options;

    /* Private: the result, until the window's thread adopts it. */
    struct dataset loaded;
    struct review_set loaded_reviews;
    struct string_list loaded_participants, loaded_warnings;
    struct held_review *held;
    size_t held_count, held_capacity;
};

/* Clears what the next load reads, and the settings that came with the last. */
void workspace_want_nothing(struct workspace *workspace);

/* Reads `wanted`, on any thread: it touches nothing that screens look at. */
bool workspace_load(struct workspace *workspace, struct progress *progress, struct error *error);

/* After a load that succeeded. */
void workspace_adopt(struct workspace *workspace);

/* Call after each change to a review. What went wrong is left in its side file's state. */
void workspace_save_review(struct workspace *workspace, size_t recording);

/* Fills a zeroed dataset with the recordings as their reviews leave them, to train on. Any thread
 * may call it. Destroy the dataset even after a failure. */
bool workspace_reviewed(const struct workspace *workspace, struct dataset *reviewed,
                        struct progress *progress, struct error *error);

/* The same with the rejected trials marked and no sample changed, as model_train takes them. */
bool workspace_marked(const struct workspace *workspace, struct dataset *marked,
                      struct error *error);

void workspace_destroy(struct workspace *workspace);
