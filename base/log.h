/* A small log of connections, faults and decisions, for whoever must solve a failure from afar.
 * Users send it to strangers, so it must name no participant: never log an id, a note or a label.
 * Paths and quoted text are taken out of each line, so an error's message may be logged whole. */
#pragma once

#include <stddef.h>

#include "base/os/path.h"

/* A file is set aside once it passes this size, and replaces the one set aside before. */
enum { LOG_FILE_BYTES = 256 * 1024, LOG_FILE_COUNT = 2 };

/* The files in the log's folder, oldest first. */
extern const char *const log_file_names[LOG_FILE_COUNT];

/* Until this is called, lines are dropped. The folder is made, and `heading` written, only when
 * there is a first line. A log that cannot be written is no error. */
void log_start(const char *folder, const char *heading);
void log_stop(void);

/* Adds a line, with the date. Any thread may call it: it only copies to memory, and keeps errno.
 * A line that repeats the one before is counted and not written. `topic` is one word, such as
 * "stream", "run", "display" or "sound". */
void log_write(const char *topic, const char *format, ...) PRINTF_LIKE(2, 3);

/* Waits until every line so far is in its file, but for a second at most. */
void log_flush(void);

/* Copies text, with "..." for what is in single quotes, for paths outside /dev, and for BIDS
 * names. */
void log_redact(char *buffer, size_t size, const char *text);
