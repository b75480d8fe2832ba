#include "storage/table/rows.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/workers.h"
#include "storage/table/number_scan.h"

/* Rows are gathered in a tile, since writing to every channel's array in turn thrashes the cache.
 */
enum { TILE_ROWS = 128 };

/* Far beyond any voltage, and still finite as a float in any unit. */
static const double sample_max = 1e24;

struct reading {
    struct table_rows *rows;
    struct table *table;
    const struct columns *columns;
    struct recording *recording;
    size_t capacity;
    float *tile;
    char mark; /* the decimal mark of the fast path */
    struct error *error;
};

static bool resize(void *array_address, size_t count, size_t size, struct error *error)
{
    size_t capacity = 0;
    return reserve(array_address, &capacity, MAX(count, 1), size, error);
}

static bool set_capacity(struct reading *reading, size_t capacity)
{
    struct recording *recording = reading->recording;
    bool ok = !reading->columns->has[COLUMN_TIME] ||
              resize(&reading->rows->times, capacity, sizeof(double), reading->error);
    for (size_t c = 0; ok && c < recording->channel_count; c++) {
        ok = resize(&recording->channels[c].samples, capacity, sizeof(float), reading->error);
    }
    reading->capacity = capacity;
    return ok;
}

static bool read_unusual_number(struct reading *reading, char **cursor, size_t column,
                                double *number)
{
    const struct table *table = reading->table;
    const char *cell = table_cell(cursor, table->separator);
    enum number_kind kind = number_parse(cell, table->marks, number);
    bool is_time = reading->columns->items[column].role == COLUMN_TIME;
    if (kind == NUMBER_MISSING || fabs(*number) > sample_max) {
        *number = NAN;
        reading->rows->has_missing |= !is_time;
        return true;
    }
    return kind == NUMBER_VALID || (is_time && number_parse_clock(cell, number)) ||
           table_fail_number(table, column, cell, kind, reading->error);
}

static inline bool read_number(struct reading *reading, char **cursor, size_t column,
                               double *number)
{
    char *end = number_scan(*cursor, reading->mark, number);
    if (end && (*end == reading->table->separator || !*end)) {
        *cursor = *end ? end + 1 : NULL;
        return true;
    }
    return read_unusual_number(reading, cursor, column, number);
}

static bool fail_for_width(const struct reading *reading, size_t cells, bool too_many)
{
    const struct table *table = reading->table;
    if (too_many) {
        return FAIL(reading->error,
                    "Line %zu of '%s' has more than the table's %zu cells. If its "
                    "numbers have decimal commas, save it with semicolons or decimal points; "
                    "otherwise correct that line.",
                    table->line, table->path, table->width);
    }
    return FAIL(reading->error,
                "Line %zu of '%s' has %zu cell%s where the table has %zu. Correct or "
                "remove that line.",
                table->line, table->path, cells, plural(cells), table->width);
}

/* Reads the channel columns that begin at `first`, into `values`. */
static bool read_samples(struct reading *reading, char **cursor, size_t first, float *values)
{
    size_t count = reading->columns->items[first].adjacent;
    for (size_t done = vector_scan(cursor, reading->table->separator, reading->mark, values, count);
         done < count; done++) {
        double number;
        if (!*cursor) {
            return fail_for_width(reading, first + done, false);
        }
        if (!read_number(reading, cursor, first + done, &number)) {
            return false;
        }
        values[done] = (float)number;
    }
    return true;
}

static bool read_row(struct reading *reading)
{
    const struct table *table = reading->table;
    struct table_rows *rows = reading->rows;
    float *values = reading->tile + rows->count % TILE_ROWS * reading->columns->channel_count;
    char *cursor = table->row;
    char nothing[] = "";
    bool ok = true;
    for (size_t i = 0; ok && i < table->width; i++) {
        const struct column *column = &reading->columns->items[i];
        if (!cursor && i < reading->columns->needed) {
            ok = fail_for_width(reading, i, false);
        } else if (column->role == COLUMN_CHANNEL) {
            ok = read_samples(reading, &cursor, i, values);
            values += column->adjacent;
            i += column->adjacent - 1;
        } else if (column->role == COLUMN_TIME) {
            rows->times[rows->count] = NAN;
            ok = !cursor || read_number(reading, &cursor, i, &rows->times[rows->count]);
        } else {
            char *cell = cursor ? table_cell(&cursor, table->separator) : nothing;
            ok = column->role == COLUMN_UNUSED ||
                 text_column_note(&rows->cells[column->role], rows->count, table->line, cell,
                                  reading->error);
        }
    }
    while (ok && cursor) {
        ok = !*table_cell(&cursor, table->separator) || fail_for_width(reading, table->width, true);
    }
    rows->count += ok;
    return ok;
}

/* Moves the rows that were read since the last call to their channels. */
static void flush_tile(const struct reading *reading)
{
    struct recording *recording = reading->recording;
    size_t count = reading->rows->count - recording->sample_count;
    for (size_t c = 0; c < recording->channel_count; c++) {
        float *samples = recording->channels[c].samples + recording->sample_count;
        for (size_t row = 0; row < count; row++) {
            samples[row] = reading->tile[row * recording->channel_count + c];
        }
    }
    recording->sample_count += count;
}

static size_t count_cells(const char *row, char separator)
{
    size_t count = 1;
    for (; *row; row++) {
        count += *row == separator && (separator != ' ' || (row[1] && row[1] != ' '));
    }
    return count;
}

static bool name_channels(const struct columns *columns, size_t width, struct recording *recording,
                          struct error *error)
{
    if (!recording_allocate(recording, columns->channel_count, 0, error)) {
        return false;
    }
    for (size_t i = 0, c = 0; i < width; i++) {
        if (columns->items[i].role == COLUMN_CHANNEL) {
            text_copy(recording->channels[c++].name, CHANNEL_NAME_SIZE, columns->items[i].name);
        }
    }
    return true;
}

bool rows_read(struct table_rows *rows, struct table *table, const struct columns *columns,
               const struct import_source *source, struct recording *recording, struct error *error)
{
    bool commas = table->marks.comma && !table->marks.point;
    struct reading reading = {rows, table, columns, recording, .mark = '.', .error = error};
    if (commas) {
        /* Where commas also separate, decimal ones are inside quotes, off the fast path. */
        reading.mark = table->separator == ',' ? '\n' : ',';
    }
    /* A little over what the first rows suggest, so that the arrays seldom move. */
    size_t expected = source->size / MAX(table->row_bytes, columns->needed + 1) * 9 / 8 + 16;
    size_t whole_cells = 0;
    reading.tile = allocate(TILE_ROWS * columns->channel_count, sizeof *reading.tile, error);
    bool ok = reading.tile && name_channels(columns, table->width, recording, error) &&
              set_capacity(&reading, expected);
    while (ok && (ok = table_next_row(table, error)) && table->row) {
        /* A file that stops in mid-row, after a crash or a failed copy, keeps its whole rows. */
        whole_cells = rows->count ? whole_cells
                                  : MIN(count_cells(table->row, table->separator), table->width);
        if (!table->row_is_whole && count_cells(table->row, table->separator) < whole_cells) {
            ok = string_list_add(&recording->warnings, error,
                                 "The file ends in the middle of line %zu, which is left out.",
                                 table->line);
            break;
        }
        ok = (rows->count < reading.capacity || set_capacity(&reading, rows->count * 3 / 2)) &&
             read_row(&reading);
        if (ok && rows->count % TILE_ROWS == 0) {
            flush_tile(&reading);
            ok = progress_continue(source->options->progress, error);
        }
    }
    if (ok) {
        flush_tile(&reading);
    }
    free(reading.tile);
    return ok && set_capacity(&reading, rows->count);
}

void rows_destroy(struct table_rows *rows)
{
    free(rows->times);
    for (size_t role = 0; role < COLUMN_ROLE_COUNT; role++) {
        text_column_destroy(&rows->cells[role]);
    }
}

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
        const struct text_column *texts = &next->rows.cells[role];
        for (size_t i = 0; ok && i < texts->count; i++) {
            ok = text_column_note(&rows->cells[role], rows->count + texts->items[i].start,
                                  whole->line_count + texts->items[i].line, texts->items[i].text,
                                  error);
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
