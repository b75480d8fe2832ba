/* What Sotto asks of the operating system, beyond POSIX threads and stdio. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/string_list.h"
#include "base/tick.h"

enum { PATH_SIZE = 4096 };

tick_t tick_now(void);
void tick_sleep_until(tick_t when);

/* The cores that this process may use; at least 1. */
int platform_core_count(void);

bool platform_program_folder(char folder[PATH_SIZE], struct error *error);

/* Fails, rather than cuts, if the path does not fit. `path` must not be one of the values. */
bool path_format(char path[PATH_SIZE], struct error *error, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The part after the last slash. */
const char *path_name(const char *path);

/* The part before the last slash, or ".". `folder` may be `path`. */
void path_folder(char folder[PATH_SIZE], const char *path);

bool path_exists(const char *path);
bool path_is_folder(const char *path);

/* Makes the folder and any missing parents. */
bool folder_create(const char *path, struct error *error);

/* Adds the names in a folder that do not start with a dot, in natural order. */
bool folder_list(const char *path, struct string_list *names, struct error *error);

bool folder_free_bytes(const char *path, uint64_t *bytes, struct error *error);

/* Makes the creation or renaming of `path` survive a power cut, where the file system can. */
void folder_sync_parent(const char *path);
