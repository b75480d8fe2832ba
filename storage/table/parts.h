/* Reads a large table on several threads, each taking its own stretch of the file. */
#pragma once

#include "storage/table/rows.h"

/* Gives just what rows_read would, or leaves everything as it was and returns false: for a file
 * that is small, zipped or UTF-16, and for any error or oddity, which rows_read then explains. */
bool parts_read(struct table_rows *rows, const struct table *table, const struct columns *columns,
                const struct import_source *source, struct recording *recording);
