/* A report's tables as CSV files, in full, beside its page. */
#pragma once

#include "report/page.h"

/* Writes the table's file and adds it to the page's list. A failure is kept in the page. */
bool sheet_write(struct page *page, const struct table *table);

/* Deletes the tables of an earlier report at the page's path, which this one has not replaced. */
void sheets_remove_stale(const struct page *page);
