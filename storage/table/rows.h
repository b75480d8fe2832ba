/* Reads the body of a signal table in one pass. */
#pragma once

#include "storage/importer.h"
#include "storage/table/columns.h"
#include "storage/table/text_column.h"

/* What the rows hold besides the samples. A zeroed struct is empty. */
struct table_rows {
    size_t count;
    double *times; /* in the column's unit, NaN where missing; NULL with no time column */
    struct text_column cells[COLUMN_ROLE_COUNT];
    bool has_missing; /* some samples are NaN */
};

/* Gives the recording its named channels, still in the file's units and one sample a row. */
bool rows_read(struct table_rows *rows, struct table *table, const struct columns *columns,
               const struct import_source *source, struct recording *recording,
               struct error *error);

void rows_destroy(struct table_rows *rows);

/* Reads a large table on several threads. Gives just what rows_read would, or leaves everything as
 * it was and returns false: for a file that is small, zipped or UTF-16, and for any error or
 * oddity, which rows_read then explains. */
bool parts_read(struct table_rows *rows, const struct table *table, const struct columns *columns,
                const struct import_source *source, struct recording *recording);
