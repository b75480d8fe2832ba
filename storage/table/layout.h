/* Works out how a table was saved, from its first lines. */
#pragma once

#include "storage/table/table.h"

/* Takes a table with its head read. Sets the separator, marks, preamble, names, units and width,
 * and leaves `head_at` on the first row of data. */
bool table_find_layout(struct table *table, struct error *error);
