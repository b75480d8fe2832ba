/* A file that appears whole or not at all: written under a temporary name, synced, then renamed.
 * The first failed write is remembered, so callers check once, at the commit. */
#pragma once

#include <stdio.h>

#include "base/error.h"
#include "base/os/path.h"

struct output_file {
    FILE *stream;
    int failure;               /* errno of the first failed write */
    const char *backup_reason; /* may be set once it is open; see backup_replace */
    char path[PATH_SIZE];
    char temporary[PATH_SIZE];
};

bool output_file_open(struct output_file *file, const char *path, struct error *error);
void output_file_write(struct output_file *file, const void *bytes, size_t size);
void output_file_print(struct output_file *file, const char *format, ...) PRINTF_LIKE(2, 3);

/* Each of these closes the file. A commit treats any file at the path by the rule of backup.h. An
 * update replaces it, and is only for Sotto's own files, such as settings, that were read first. */
bool output_file_commit(struct output_file *file, struct error *error);
bool output_file_update(struct output_file *file, struct error *error);
void output_file_discard(struct output_file *file);

/* Opens, writes and commits in one step. */
bool output_file_save(const char *path, const char *text, struct error *error);
