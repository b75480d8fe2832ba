#include <stdio.h>

#include "base/text.h"
#include "storage/annotation.h"
#include "storage/cell.h"
#include "storage/csv_write.h"
#include "storage/table/marks.h"

/* A marker that is held for less is a pulse that marks an instant. */
static const double pulse_seconds = 0.2;

bool marks_add(const struct marks *marks, size_t start, size_t end, const char *text)
{
    size_t first = timeline_sample(marks->timeline, start);
    size_t length = end > start ? timeline_sample(marks->timeline, end - 1) + 1 - first : 0;
    double rate = marks->recording->rate;
    return annotation_add(marks->recording, (double)first / rate, (double)length / rate, text,
                          marks->error);
}

const char *marks_code(char code[CHANNEL_NAME_SIZE], const char *cell, const struct table *table)
{
    double number;
    enum number_kind kind = number_parse(cell, table->marks, &number);
    if (kind == NUMBER_VALID) {
        snprintf(code, CHANNEL_NAME_SIZE, "%.15g", number);
        return number == 0 ? "" : code;
    }
    return kind == NUMBER_MISSING ? "" : cell_unguard(cell);
}

/* EmotivPRO repeats an interval marker where it ends, with its index negated. */
static bool ends_interval(const struct marks *marks, size_t row)
{
    return *runs_at(&marks->rows->cells[COLUMN_MARKER_INDEX], row)->text == '-';
}

static bool add_marker_column(const struct marks *marks, const struct runs *runs)
{
    bool ok = true;
    for (size_t row = 0, end; ok && row < marks->rows->count; row = end) {
        char code[CHANNEL_NAME_SIZE];
        const char *label = marks_code(code, runs_at(runs, row)->text, marks->table);
        end = runs_end(runs, row, marks->rows->count);
        bool held = end - row > 1 && (double)(end - row) >= pulse_seconds * marks->recording->rate;
        ok = !*label || ends_interval(marks, row) || marks_add(marks, row, held ? end : row, label);
    }
    return ok;
}

static bool add_flags(const struct marks *marks)
{
    const struct runs *runs = &marks->rows->cells[COLUMN_FLAG];
    bool ok = true;
    for (size_t row = 0, end; ok && row < marks->rows->count; row = end) {
        const char *flag = runs_at(runs, row)->text;
        end = runs_end(runs, row, marks->rows->count);
        for (enum origin origin = ORIGIN_SIMULATED; origin <= ORIGIN_REPLAYED; origin++) {
            if (text_find_nocase(flag, origin_name(origin))) {
                marks->recording->origin = origin;
            }
        }
        ok = (!text_find_nocase(flag, FLAG_LOST) || marks_add(marks, row, end, ANNOTATION_GAP)) &&
             (!text_find_nocase(flag, FLAG_SPOILED) ||
              marks_add(marks, row, end, ANNOTATION_SPOILED));
        for (size_t at = row; ok && at < end && text_find_nocase(flag, FLAG_JOIN); at++) {
            ok = marks_add(marks, at, at, ANNOTATION_JOIN);
        }
    }
    return ok;
}

/* Emotiv's programs fill in lost samples themselves, and say so in a column. */
static bool add_interpolated(const struct marks *marks)
{
    const struct runs *runs = &marks->rows->cells[COLUMN_INTERPOLATED];
    bool ok = true;
    for (size_t row = 0, end; ok && row < marks->rows->count; row = end) {
        double number;
        end = runs_end(runs, row, marks->rows->count);
        number_parse(runs_at(runs, row)->text, marks->table->marks, &number);
        ok = !(number > 0) || marks_add(marks, row, end, ANNOTATION_GAP);
    }
    return ok;
}

bool marks_add_markers(const struct marks *marks)
{
    bool ok = add_flags(marks) && add_interpolated(marks);
    for (size_t m = 0; ok && m < marks->columns->marker_count; m++) {
        ok = add_marker_column(marks, &marks->rows->cells[COLUMN_MARKER + m]);
    }
    for (size_t i = 0; ok && i < marks->timeline->break_count; i++) {
        size_t row = marks->timeline->breaks[i];
        ok = marks_add(marks, row, row, ANNOTATION_JOIN);
    }
    return ok;
}
