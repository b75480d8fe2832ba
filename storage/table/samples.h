/* Turns the numbers of a table's columns into finite microvolts of EEG. */
#pragma once

#include "storage/table/rows.h"
#include "storage/table/timeline.h"

/* Drops empty columns and those that behave like a counter, a clock or a marker; names unnamed
 * ones; and converts units. */
bool samples_select_channels(struct recording *recording, const struct table *table,
                             const struct columns *columns, struct error *error);

/* Makes room for the samples that the timeline skips, then fills in those and missing cells, adding
 * an annotation for each gap. */
bool samples_fill_gaps(struct recording *recording, const struct table_rows *rows,
                       const struct timeline *timeline, struct error *error);
