/* Captures: a dongle's reports as text. The first line is "serial <serial>"; each later one has a
 * report as 64 hex digits, then optionally its arrival time in seconds. */
#pragma once

#include "base/output_file.h"
#include "device/epoc/report.h"

struct capture {
    char serial[EPOC_SERIAL_SIZE];
    struct wire_report
        *reports; /* at least one; timed by their counters if the file has no times */
    size_t count, capacity;
};

/* Fails if no EPOC variant fits the reports. Destroy the capture in either case. */
bool capture_read(const char *path, struct capture *capture, struct error *error);
void capture_destroy(struct capture *capture);

/* Decodes a whole capture into an empty recording. */
bool capture_load(const char *path, struct recording *recording, struct error *error);

/* Adds a report to a capture file, and before the first one, the serial. */
struct capture_writer {
    struct output_file file;
    size_t count;
    tick_t start;
};

void capture_write(struct capture_writer *writer, const char *serial,
                   const struct wire_report *report);
