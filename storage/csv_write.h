/* The labelled CSV of the published datasets: Time:256Hz,Epoch,<channels>,Label,Stage,Flag. */
#pragma once

#include "base/output_file.h"
#include "eeg/recording.h"

/* Words of the Flag column, beside the origin's name on the first row. */
#define FLAG_LOST "lost"
#define FLAG_SPOILED "spoiled"
#define FLAG_JOIN "join"

/* One row a sample, each with the fewest digits that read back as the same float. */
bool csv_write(const struct recording *recording, const char *path, struct error *error);

/* A row has room for one event. This counts those that the next one cuts short or hides. */
size_t csv_overlapped_events(const struct recording *recording);

enum { CSV_NUMBER_SIZE = 32 };

/* Writes the digits that read back as `sample`, in under CSV_NUMBER_SIZE bytes. Returns their end.
 */
char *csv_print_number(char *out, float sample);

/* For other layouts of the same table. */
struct csv_writer {
    struct output_file file;
    const struct recording *recording;
    const int *order; /* the channel in each column, or NULL for the recording's order */
    bool marks_joins;
    size_t rows;
    char *row;
};

/* What a stretch of rows is marked with. */
struct csv_marks {
    int epoch; /* or NO_TRIAL */
    const char *label, *stage;
    bool spoiled;
};

/* Writes the header. Takes a writer with `recording`, `order` and `marks_joins` set. */
bool csv_writer_open(struct csv_writer *writer, const char *path, struct error *error);
bool csv_writer_add(struct csv_writer *writer, struct span span, struct csv_marks marks,
                    struct error *error);

/* Commits the file if `ok`, and discards it otherwise. */
bool csv_writer_close(struct csv_writer *writer, bool ok, struct error *error);
