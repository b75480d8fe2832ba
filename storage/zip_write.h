/* Writes a zip archive of a few small files that are in memory. */
#pragma once

#include "base/output_file.h"

struct zip_member {
    const char *name;
    const void *bytes;
    size_t size;
};

/* Adds the whole archive to an open file, which the caller commits or discards. */
bool zip_write(struct output_file *file, const struct zip_member *members, size_t count,
               struct error *error);
