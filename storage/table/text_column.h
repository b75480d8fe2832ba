/* A text column, kept as its stretches of equal cells, which take far less room than its rows. */
#pragma once

#include <stddef.h>
#include <string.h>

#include "base/error.h"

struct stretch {
    size_t start; /* row */
    size_t line;
    char *text;
};

/* A zeroed struct is empty. */
struct text_column {
    struct stretch *items;
    size_t count, capacity;
};

bool text_column_begin(struct text_column *texts, struct stretch stretch, struct error *error);

/* Begins a stretch if the cell differs from the one above. */
static inline bool text_column_note(struct text_column *texts, size_t row, size_t line, char *cell,
                                    struct error *error)
{
    const char *last = texts->count ? texts->items[texts->count - 1].text : NULL;
    const char *at = cell;
    /* Not strcmp, whose wide loads stall on the NUL that was only just written after the cell. */
    while (last && *last && *last == *at) {
        last++;
        at++;
    }
    return (last && *last == *at) ||
           text_column_begin(texts, (struct stretch){row, line, cell}, error);
}

/* The stretch that holds a row; one of empty text if the column is absent. */
const struct stretch *text_column_at(const struct text_column *texts, size_t row);

/* Where the stretch that holds `row` ends, in a table of `row_count` rows. */
size_t text_column_end(const struct text_column *texts, size_t row, size_t row_count);

void text_column_destroy(struct text_column *texts);
