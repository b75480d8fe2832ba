/* The recordings that Review and Train have open. */
#pragma once

#include "base/progress.h"
#include "eeg/trials.h"

struct library {
    struct string_list paths;
    struct dataset dataset;
    struct string_list warnings;
    struct trial_filter filter; /* from the command line */
    char title[256];
    unsigned generation; /* grows with each load, so that screens know to start afresh */

    /* What the next load reads. */
    struct string_list wanted;
    double rate; /* Hz, for files that do not state theirs; or 0 */
    const char *sequence, *channels;

    /* Private: the result, until the window's thread adopts it. */
    struct dataset loaded;
    struct string_list loaded_warnings;
};

/* Clears what the next load reads, and the settings that came with the last. */
void library_want_nothing(struct library *library);

/* A job_work that reads `wanted`. It touches nothing that screens look at. */
bool library_load(void *library, struct progress *progress, struct error *error);

/* After a load that succeeded. */
void library_adopt(struct library *library);

void library_destroy(struct library *library);
