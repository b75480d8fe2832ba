/* What a time column says: the rate, where rows are missing, and where the recording breaks. Rows
 * stay one sample apart however their stamps jitter. */
#pragma once

#include "storage/table/rows.h"

/* A few samples that are missing just before a row. */
struct skip {
    size_t row;
    size_t lost;
    size_t total; /* lost here and earlier */
};

/* A zeroed struct is empty. */
struct timeline {
    double rate;         /* Hz; 0 if nothing gives it */
    double unit_seconds; /* of the time column; 0 if there is none, or it is of no use */
    struct skip *skips;
    size_t skip_count, skip_capacity;
    size_t *breaks; /* rows that do not follow the one above in time */
    size_t break_count, break_capacity;
    size_t breaks_at_epochs;
};

/* `known_rate` is in Hz, or 0 to measure it. */
bool timeline_measure(struct timeline *timeline, const struct table_rows *rows,
                      const struct columns *columns, double known_rate,
                      struct string_list *warnings, struct error *error);

/* A row's sample index, once the skipped samples have their places. */
size_t timeline_sample(const struct timeline *timeline, size_t row);

void timeline_destroy(struct timeline *timeline);
