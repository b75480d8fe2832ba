/* A text column as its stretches of equal cells, which take far less room than its rows. */
#pragma once

#include <stddef.h>
#include <string.h>

#include "base/error.h"

struct cell_run {
    size_t start; /* row */
    size_t line;
    char *text;
};

/* A zeroed struct is empty. */
struct runs {
    struct cell_run *items;
    size_t count, capacity;
};

bool runs_begin(struct runs *runs, struct cell_run run, struct error *error);

/* Begins a run if the cell differs from the one above. */
static inline bool runs_note(struct runs *runs, size_t row, size_t line, char *cell,
                             struct error *error)
{
    const char *last = runs->count ? runs->items[runs->count - 1].text : NULL;
    const char *at = cell;
    /* Not strcmp, whose wide loads stall on the NUL that was only just written after the cell. */
    while (last && *last && *last == *at) {
        last++;
        at++;
    }
    return (last && *last == *at) || runs_begin(runs, (struct cell_run){row, line, cell}, error);
}

/* The run that holds a row; one of empty text if the column is absent. */
const struct cell_run *runs_at(const struct runs *runs, size_t row);

/* Where the run that holds `row` ends, in a table of `row_count` rows. */
size_t runs_end(const struct runs *runs, size_t row, size_t row_count);

void runs_destroy(struct runs *runs);
