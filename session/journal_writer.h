/* Appends to a journal. Each record reaches the kernel at once, so a crash loses none. */
#pragma once

#include "base/os/files.h"
#include "session/journal.h"

struct journal_writer {
    FILE *file; /* unbuffered */
    char path[PATH_SIZE];
    size_t channel_count;
    uint8_t record[RECORD_HEAD_SIZE + RECORD_PAYLOAD_MAX + RECORD_CHECKSUM_SIZE];
};

/* Fails if the file exists. On failure there is nothing to close. */
bool journal_create(struct journal_writer *writer, const char *path,
                    const struct run_header *header, struct error *error);

/* At most RECORD_SAMPLES_MAX at a time. */
bool journal_add_samples(struct journal_writer *writer, const struct sample_stamp *stamps,
                         const float *values, size_t count, struct error *error);
bool journal_add_mark(struct journal_writer *writer, const struct mark *mark, struct error *error);

/* Makes what was added survive a power cut. */
bool journal_sync(struct journal_writer *writer, struct error *error);
void journal_close(struct journal_writer *writer);
