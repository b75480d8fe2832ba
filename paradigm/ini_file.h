/* Reads INI files as people type them: [headings], `key = value`, comments, and values that go on
 * over indented lines. Errors give the file and the line. */
#pragma once

#include "base/error.h"

struct ini_entry {
    const char *section;
    const char *key;
    const char *value;
    bool continues; /* an indented line that carries on the value before it */
};

/* On failure, fills `error` without the file and line, which ini_file_read adds. */
typedef bool ini_visitor(void *context, const struct ini_entry *entry, struct error *error);

bool ini_file_read(const char *path, ini_visitor *visit, void *context, struct error *error);
