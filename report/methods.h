/* A methods paragraph, to paste into a paper. It describes what ran, not what was asked for. */
#pragma once

#include "report/page.h"
#include "report/report.h"

void methods_write(struct page *page, const struct report *report);
