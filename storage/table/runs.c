#include "storage/table/runs.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "storage/import_limits.h"

bool runs_begin(struct runs *runs, struct cell_run run, struct error *error)
{
    /* An event and the blank after it are two runs. */
    if (runs->count >= 2 * (size_t)EVENTS_MAX) {
        return FAIL(error, TOO_MANY_EVENTS, EVENTS_MAX);
    }
    if (!RESERVE(runs->items, runs->capacity, runs->count + 1, error)) {
        return false;
    }
    run.text = text_duplicate(run.text, error);
    if (run.text) {
        runs->items[runs->count++] = run;
    }
    return run.text != NULL;
}

static size_t position_of(const struct runs *runs, size_t row)
{
    size_t low = 0;
    for (size_t high = runs->count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(runs->items[middle].start <= row ? &low : &high) = middle;
    }
    return low;
}

const struct cell_run *runs_at(const struct runs *runs, size_t row)
{
    static char nothing[] = "";
    static const struct cell_run absent = {.text = nothing};
    return runs->count ? &runs->items[position_of(runs, row)] : &absent;
}

size_t runs_end(const struct runs *runs, size_t row, size_t row_count)
{
    size_t next = position_of(runs, row) + 1;
    return next < runs->count ? runs->items[next].start : row_count;
}

void runs_destroy(struct runs *runs)
{
    for (size_t i = 0; i < runs->count; i++) {
        free(runs->items[i].text);
    }
    free(runs->items);
}
