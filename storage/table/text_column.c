#include "storage/table/text_column.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "storage/import_limits.h"

bool text_column_begin(struct text_column *texts, struct stretch stretch, struct error *error)
{
    /* An event and the blank after it are two stretches. */
    if (texts->count >= 2 * (size_t)EVENTS_MAX) {
        return FAIL(error, TOO_MANY_EVENTS, EVENTS_MAX);
    }
    if (!RESERVE(texts->items, texts->capacity, texts->count + 1, error)) {
        return false;
    }
    stretch.text = text_duplicate(stretch.text, error);
    if (stretch.text) {
        texts->items[texts->count++] = stretch;
    }
    return stretch.text != NULL;
}

static size_t position_of(const struct text_column *texts, size_t row)
{
    size_t low = 0;
    for (size_t high = texts->count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(texts->items[middle].start <= row ? &low : &high) = middle;
    }
    return low;
}

const struct stretch *text_column_at(const struct text_column *texts, size_t row)
{
    static char nothing[] = "";
    static const struct stretch absent = {.text = nothing};
    return texts->count ? &texts->items[position_of(texts, row)] : &absent;
}

size_t text_column_end(const struct text_column *texts, size_t row, size_t row_count)
{
    size_t next = position_of(texts, row) + 1;
    return next < texts->count ? texts->items[next].start : row_count;
}

void text_column_destroy(struct text_column *texts)
{
    for (size_t i = 0; i < texts->count; i++) {
        free(texts->items[i].text);
    }
    free(texts->items);
}
