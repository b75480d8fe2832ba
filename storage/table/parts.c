#include "storage/table/parts.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/workers.h"

enum { PARTS_MAX = 8, PART_BYTES_MIN = 2 << 20, SEARCH_BYTES = 1 << 16 };

struct part {
    struct source_range range;
    size_t line_count;
    struct table_rows rows;
    struct recording recording;
};

struct job {
    const struct table *table;
    const struct columns *columns;
    const struct import_source *source;
    struct part parts[PARTS_MAX];
    size_t count;
};

/* Each part ends with a line. */
static bool divide(struct job *job, struct error *error)
{
    const struct import_source *source = job->source;
    char bytes[SEARCH_BYTES];
    for (size_t p = 0; p < job->count; p++) {
        struct part *part = &job->parts[p];
        part->range.source = source;
        part->range.at = p ? part[-1].range.end : 0;
        part->range.end = source->size * (p + 1) / job->count;
        if (p + 1 < job->count) {
            const char *ending = source_read_at(source, part->range.end, bytes, sizeof bytes, error)
                                     ? memchr(bytes, '\n', sizeof bytes)
                                     : NULL;
            if (!ending) {
                return false;
            }
            part->range.end += (uint64_t)(ending - bytes) + 1;
        }
    }
    return true;
}

/* A part that begins inside a quoted cell is caught by the one before, which never closes it. */
static bool read_part(void *context, size_t index, int worker, struct error *error)
{
    (void)worker;
    struct job *job = context;
    struct part *part = &job->parts[index];
    struct import_source source = *job->source;
    source.size = part->range.end - part->range.at;
    struct table table;
    bool ok =
        table_open_like(&table, job->table, source_range_stream(&part->range), index == 0, error) &&
        rows_read(&part->rows, &table, job->columns, &source, &part->recording, error) &&
        !table.reader.code_page && part->recording.warnings.count == 0;
    part->line_count = table.reader.number;
    table_close(&table);
    return ok;
}

static bool append_values(void *array_address, size_t count, void *more, size_t more_count,
                          size_t size, struct error *error)
{
    size_t capacity = 0;
    char *array;
    if (!reserve(array_address, &capacity, MAX(count + more_count, 1), size, error)) {
        return false;
    }
    memcpy(&array, array_address, sizeof array);
    memcpy(array + count * size, more, more_count * size);
    return true;
}

static bool append(struct part *whole, struct part *next, struct error *error)
{
    struct table_rows *rows = &whole->rows;
    bool ok = !rows->times || append_values(&rows->times, rows->count, next->rows.times,
                                            next->rows.count, sizeof *rows->times, error);
    for (size_t c = 0; ok && c < whole->recording.channel_count; c++) {
        float **samples = &next->recording.channels[c].samples;
        ok = append_values(&whole->recording.channels[c].samples, rows->count, *samples,
                           next->rows.count, sizeof **samples, error);
        free(*samples);
        *samples = NULL;
    }
    for (size_t role = 0; role < COLUMN_ROLE_COUNT; role++) {
        const struct runs *runs = &next->rows.cells[role];
        for (size_t i = 0; ok && i < runs->count; i++) {
            ok = runs_note(&rows->cells[role], rows->count + runs->items[i].start,
                           whole->line_count + runs->items[i].line, runs->items[i].text, error);
        }
    }
    rows->count += next->rows.count;
    rows->has_missing |= next->rows.has_missing;
    whole->line_count += next->line_count;
    return ok;
}

bool parts_read(struct table_rows *rows, const struct table *table, const struct columns *columns,
                const struct import_source *source, struct recording *recording)
{
    size_t threads = MIN((size_t)workers_count(0), PARTS_MAX);
    struct job job = {table, columns, source, .count = MIN(source->size / PART_BYTES_MIN, threads)};
    struct error error;
    if (job.count < 2 || source->is_member || table->reader.is_wide || !divide(&job, &error)) {
        return false;
    }
    struct part *whole = &job.parts[0];
    bool ok = workers_run((int)job.count, job.count, read_part, &job, &error);
    for (size_t p = 1; ok && p < job.count; p++) {
        ok = append(whole, &job.parts[p], &error);
    }
    if (ok) {
        *rows = whole->rows;
        recording->channels = whole->recording.channels;
        recording->channel_count = whole->recording.channel_count;
        recording->sample_count = rows->count;
    }
    for (size_t p = ok; p < job.count; p++) {
        rows_destroy(&job.parts[p].rows);
        recording_destroy(&job.parts[p].recording);
    }
    return ok;
}
