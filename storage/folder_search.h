/* Finds the files below a folder that may be recordings, each once. */
#pragma once

#include "base/string_list.h"

/* How the message for a killed run begins. */
#define INTERRUPTED_RUN "A run was interrupted"

/* A zeroed struct is ready. */
struct folder_search {
    struct string_list found;
    struct string_list seen;       /* resolved paths, less their extensions */
    struct string_list unfinished; /* a message for each run whose files are not made yet */
    /* If set, what cannot be opened below a folder is passed over, and its message put here. */
    struct string_list *failures;
};

/* Adds a file, or what lies below a folder in natural order. Of one recording in several formats,
 * it takes the fullest; and in a BIDS dataset, only the raw EEG. */
bool folder_search_add(struct folder_search *search, const char *path, struct error *error);

void folder_search_destroy(struct folder_search *search);
