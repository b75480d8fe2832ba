#include "storage/table/rows.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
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
            ok = column->role == COLUMN_UNUSED || runs_note(&rows->cells[column->role], rows->count,
                                                            table->line, cell, reading->error);
        }
    }
    while (ok && cursor) {
        ok = !*table_cell(&cursor, table->separator) || fail_for_width(reading, table->width, true);
    }
    rows->count += ok;
    return ok;
}

/* Moves the rows that were read since the last call to their channels. */
static void empty_tile(const struct reading *reading)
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
            empty_tile(&reading);
            ok = progress_continue(source->options->progress, error);
        }
    }
    if (ok) {
        empty_tile(&reading);
    }
    free(reading.tile);
    return ok && set_capacity(&reading, rows->count);
}

void rows_destroy(struct table_rows *rows)
{
    free(rows->times);
    for (size_t role = 0; role < COLUMN_ROLE_COUNT; role++) {
        runs_destroy(&rows->cells[role]);
    }
}
