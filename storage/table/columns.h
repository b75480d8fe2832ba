/* What each column of a signal table is for, whichever program wrote it. */
#pragma once

#include "storage/channel_names.h"
#include "storage/table/table.h"

enum { MARKER_COLUMNS_MAX = 8 };

enum column_role {
    COLUMN_UNUSED,
    COLUMN_CHANNEL,
    COLUMN_TIME,
    COLUMN_EPOCH,
    COLUMN_LABEL,
    COLUMN_STAGE,
    COLUMN_FLAG,
    COLUMN_INTERPOLATED,
    COLUMN_RATE,
    COLUMN_EVENT_ID,
    COLUMN_EVENT_DATE,
    COLUMN_EVENT_DURATION,
    COLUMN_MARKER_INDEX,
    COLUMN_MARKER, /* the first of MARKER_COLUMNS_MAX */
    COLUMN_ROLE_COUNT = COLUMN_MARKER + MARKER_COLUMNS_MAX,
};

struct column {
    enum column_role role;
    /* Of a channel: */
    size_t adjacent; /* channel columns from this one on, with no other between */
    enum channel_kind kind;
    char name[CHANNEL_NAME_SIZE];
    double microvolts; /* in its unit, or 0 if it names none */
};

struct columns {
    struct column *items; /* one for each of the table's; the caller frees them */
    size_t channel_count;
    size_t marker_count;
    size_t needed; /* cells that a row must have */
    bool has[COLUMN_ROLE_COUNT];
    double stated_rate;  /* Hz, or 0 */
    double time_seconds; /* in the time column's unit, or 0 if it names none */
    const char *format;
};

/* Decides from the names and from the first rows. Columns of unknown kind that are left out are
 * named in a warning. */
bool columns_identify(struct columns *columns, const struct table *table,
                      struct string_list *warnings, struct error *error);
