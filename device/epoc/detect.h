/* Finds a stream's key, layout and rate. A wrong key raises no error, so the right one is known
 * only by its counter, which advances by one. */
#pragma once

#include <stddef.h>

#include "device/epoc/report.h"

/* Enough reports to see the counter wrap, with motion reports and losses among them. */
enum { DETECT_REPORTS_MAX = 640 };

struct epoc_mode {
    struct epoc_cipher cipher;
    enum epoc_cycle cycle;
};

/* False if no variant fits, or the reports are too few to tell. */
bool epoc_detect(const char *serial, const struct wire_report *reports, size_t count,
                 struct epoc_mode *mode);

enum report_kind epoc_mode_decode(const struct epoc_mode *mode, const struct wire_report *wire,
                                  struct epoc_report *report);
