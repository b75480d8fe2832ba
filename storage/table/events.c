#include "storage/table/events.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "storage/annotation.h"
#include "storage/cell.h"
#include "storage/csv_write.h"
#include "storage/file_names.h"

/* A marker that is held for less is a pulse that marks an instant. */
static const double pulse_seconds = 0.2;

bool table_events_add(const struct table_events *events, size_t start, size_t end, const char *text)
{
    size_t first = timeline_sample(events->timeline, start);
    size_t length = end > start ? timeline_sample(events->timeline, end - 1) + 1 - first : 0;
    double rate = events->recording->rate;
    return annotation_add(events->recording, (double)first / rate, (double)length / rate, text,
                          events->error);
}

const char *marker_label(char code[CHANNEL_NAME_SIZE], const char *cell, const struct table *table)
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
static bool ends_interval(const struct table_events *events, size_t row)
{
    return *text_column_at(&events->rows->cells[COLUMN_MARKER_INDEX], row)->text == '-';
}

static bool add_marker_column(const struct table_events *events, const struct text_column *texts)
{
    bool ok = true;
    for (size_t row = 0, end; ok && row < events->rows->count; row = end) {
        char code[CHANNEL_NAME_SIZE];
        const char *label = marker_label(code, text_column_at(texts, row)->text, events->table);
        end = text_column_end(texts, row, events->rows->count);
        bool held = end - row > 1 && (double)(end - row) >= pulse_seconds * events->recording->rate;
        ok = !*label || ends_interval(events, row) ||
             table_events_add(events, row, held ? end : row, label);
    }
    return ok;
}

static bool add_flags(const struct table_events *events)
{
    const struct text_column *texts = &events->rows->cells[COLUMN_FLAG];
    bool ok = true;
    for (size_t row = 0, end; ok && row < events->rows->count; row = end) {
        const char *flag = text_column_at(texts, row)->text;
        end = text_column_end(texts, row, events->rows->count);
        for (enum origin origin = ORIGIN_SIMULATED; origin <= ORIGIN_REPLAYED; origin++) {
            if (text_find_nocase(flag, origin_name(origin))) {
                events->recording->origin = origin;
            }
        }
        ok = (!text_find_nocase(flag, FLAG_LOST) ||
              table_events_add(events, row, end, ANNOTATION_GAP)) &&
             (!text_find_nocase(flag, FLAG_SPOILED) ||
              table_events_add(events, row, end, ANNOTATION_SPOILED));
        for (size_t at = row; ok && at < end && text_find_nocase(flag, FLAG_JOIN); at++) {
            ok = table_events_add(events, at, at, ANNOTATION_JOIN);
        }
    }
    return ok;
}

/* Emotiv's programs fill in lost samples themselves, and say so in a column. */
static bool add_interpolated(const struct table_events *events)
{
    const struct text_column *texts = &events->rows->cells[COLUMN_INTERPOLATED];
    bool ok = true;
    for (size_t row = 0, end; ok && row < events->rows->count; row = end) {
        double number;
        end = text_column_end(texts, row, events->rows->count);
        number_parse(text_column_at(texts, row)->text, events->table->marks, &number);
        ok = !(number > 0) || table_events_add(events, row, end, ANNOTATION_GAP);
    }
    return ok;
}

bool table_events_add_markers(const struct table_events *events)
{
    bool ok = add_flags(events) && add_interpolated(events);
    for (size_t m = 0; ok && m < events->columns->marker_count; m++) {
        ok = add_marker_column(events, &events->rows->cells[COLUMN_MARKER + m]);
    }
    for (size_t i = 0; ok && i < events->timeline->break_count; i++) {
        size_t row = events->timeline->breaks[i];
        ok = table_events_add(events, row, row, ANNOTATION_JOIN);
    }
    return ok;
}

/* OpenViBE numbers the blocks of a continuous signal in its Epoch column. They are shorter. */
static const double epoch_seconds_min = 0.5;

static bool add_trial(const struct table_events *events, size_t start, size_t end,
                      struct phase phase, const char *label)
{
    bool is_baseline = phase.role == PHASE_BASELINE && !*label;
    struct event event = {.phase = phase, .label = label, .trial = is_baseline ? NO_TRIAL : 0};
    char *text = annotation_text(&event, events->error);
    bool ok =
        text && table_events_add(events, start,
                                 end - start > 1 || phase.role != PHASE_NONE ? end : start, text);
    free(text);
    return ok;
}

static bool jumps_between_epochs(const struct table_events *events)
{
    size_t epochs = events->rows->cells[COLUMN_EPOCH].count;
    return epochs > 1 && 2 * events->timeline->breaks_at_epochs >= epochs - 1;
}

static bool has_long_epochs(const struct table_events *events)
{
    size_t epochs = events->rows->cells[COLUMN_EPOCH].count;
    return epochs > 0 && (double)events->rows->count >=
                             epoch_seconds_min * events->recording->rate * (double)epochs;
}

static struct phase stage_phase(const struct table_events *events, size_t row)
{
    char key[CHANNEL_NAME_SIZE];
    channel_name_key(key, text_column_at(&events->rows->cells[COLUMN_STAGE], row)->text);
    return phase_from_name(key);
}

/* Where the stage changes, or `limit`. Another spelling of the same phase is no change. */
static size_t stage_end(const struct table_events *events, size_t row, size_t limit)
{
    struct phase phase = stage_phase(events, row);
    do {
        row = text_column_end(&events->rows->cells[COLUMN_STAGE], row, limit);
    } while (row < limit && phase.role != PHASE_NONE &&
             phase_same(stage_phase(events, row), phase));
    return MIN(row, limit);
}

/* Whether the rows are cut-out epochs and nothing else, whatever their times say. */
static bool is_one_phase(const struct table_events *events)
{
    const struct text_column *stages = &events->rows->cells[COLUMN_STAGE];
    const struct text_column *epochs = &events->rows->cells[COLUMN_EPOCH];
    for (size_t i = 0; i < epochs->count; i++) {
        if (!*epochs->items[i].text) {
            return false;
        }
    }
    return stages->count ? *stages->items[0].text &&
                               stage_end(events, 0, events->rows->count) == events->rows->count
                         : file_name_phase(events->table->path).role != PHASE_NONE;
}

/* In a bare label column, 0 means "no event" if the other values are only pulses. */
static bool zero_is_idle(const struct table_events *events)
{
    const struct text_column *labels = &events->rows->cells[COLUMN_LABEL];
    size_t marked_rows = 0;
    size_t marked_runs = 0;
    for (size_t i = 0; i < labels->count; i++) {
        char code[CHANNEL_NAME_SIZE];
        const struct stretch *stretch = &labels->items[i];
        if (*marker_label(code, stretch->text, events->table)) {
            marked_runs++;
            marked_rows +=
                text_column_end(labels, stretch->start, events->rows->count) - stretch->start;
        }
    }
    return marked_rows <= 2 * marked_runs;
}

static bool add_unknown_stage(const struct table_events *events, size_t start, size_t end,
                              const char *label, bool *warned)
{
    const struct stretch *stage = text_column_at(&events->rows->cells[COLUMN_STAGE], start);
    char name[CHANNEL_NAME_SIZE];
    text_copy(name, sizeof name, stage->text);
    cell_blank_controls(name);
    char *text = text_format(events->error, "%s%s%s", name, *label ? "/" : "", label);
    bool ok = text && add_trial(events, start, end, NO_PHASE, text) &&
              (*warned || string_list_add(
                              &events->recording->warnings, events->error,
                              "Line %zu has the stage '%s', which is not a phase that Sotto knows.",
                              stage->line, name));
    *warned = true;
    free(text);
    return ok;
}

static bool add_labelled(const struct table_events *events)
{
    const struct text_column *cells = events->rows->cells;
    size_t count = events->rows->count;
    bool staged = events->columns->has[COLUMN_STAGE];
    bool by_epoch = staged || jumps_between_epochs(events) || has_long_epochs(events);
    bool joined = is_one_phase(events);
    bool skips_zero = !staged && zero_is_idle(events);
    bool warned = false;
    bool ok = true;
    for (size_t row = 0, end; ok && row < count; row = end) {
        end = text_column_end(&cells[COLUMN_LABEL], row, count);
        end =
            stage_end(events, row,
                      by_epoch ? MIN(end, text_column_end(&cells[COLUMN_EPOCH], row, count)) : end);
        char code[CHANNEL_NAME_SIZE];
        const char *cell = text_column_at(&cells[COLUMN_LABEL], row)->text;
        const char *label = staged ? cell_unguard(cell) : marker_label(code, cell, events->table);
        label = !staged && !*label && !skips_zero && *cell == '0' ? "0" : label;
        const char *stage = text_column_at(&cells[COLUMN_STAGE], row)->text;
        struct phase phase =
            staged ? stage_phase(events, row) : file_name_phase(events->table->path);
        bool in_epoch = staged && *text_column_at(&cells[COLUMN_EPOCH], row)->text;
        if (*stage && phase.role == PHASE_NONE) {
            ok = add_unknown_stage(events, row, end, label, &warned);
        } else if (*label || *stage || in_epoch) {
            ok = add_trial(events, row, end, phase, label);
        }
        ok = ok && (!joined || table_events_add(events, row, row, ANNOTATION_JOIN));
    }
    return ok;
}

/* Takes the next of the values in a cell such as "32000:32010". */
static void take_part(char part[CHANNEL_NAME_SIZE], const char **cell)
{
    size_t length = strcspn(*cell, ":");
    text_copy(part, MIN(length + 1, CHANNEL_NAME_SIZE), *cell);
    *cell += length + ((*cell)[length] == ':');
}

static double take_number(const char **cell)
{
    char part[CHANNEL_NAME_SIZE];
    double number;
    take_part(part, cell);
    number_parse(part, (struct decimal_marks){true, true}, &number);
    return number;
}

/* OpenViBE writes an event on a row near it, with its exact time. */
static bool add_row_events(const struct table_events *events, size_t row)
{
    const struct table_rows *rows = events->rows;
    const char *ids = text_column_at(&rows->cells[COLUMN_EVENT_ID], row)->text;
    const char *dates = text_column_at(&rows->cells[COLUMN_EVENT_DATE], row)->text;
    const char *durations = text_column_at(&rows->cells[COLUMN_EVENT_DURATION], row)->text;
    double row_onset = (double)timeline_sample(events->timeline, row) / events->recording->rate;
    bool ok = true;
    while (ok && *ids) {
        char id[CHANNEL_NAME_SIZE];
        char code[CHANNEL_NAME_SIZE];
        take_part(id, &ids);
        double offset = take_number(&dates) - (rows->times ? rows->times[row] : NAN);
        double duration = take_number(&durations);
        const char *label = marker_label(code, id, events->table);
        ok = !*label || annotation_add(events->recording, row_onset + (isnan(offset) ? 0 : offset),
                                       isnan(duration) ? 0 : duration, label, events->error);
    }
    return ok;
}

static bool add_events(const struct table_events *events)
{
    const struct text_column *cells = events->rows->cells;
    size_t count = events->rows->count;
    bool ok = true;
    for (size_t row = 0; ok && row < count;
         row = MIN(text_column_end(&cells[COLUMN_EVENT_ID], row, count),
                   text_column_end(&cells[COLUMN_EVENT_DATE], row, count))) {
        ok = add_row_events(events, row);
    }
    return ok;
}

/* The epoch's first event of OpenViBE's Label family, or else its first event, or "". */
static const char *epoch_label(const struct table_events *events, size_t start, size_t end,
                               char label[CHANNEL_NAME_SIZE])
{
    enum { FIRST_LABEL_CODE = 0x8100, LAST_LABEL_CODE = 0x81FF };
    const struct text_column *column = &events->rows->cells[COLUMN_EVENT_ID];
    *label = '\0';
    for (size_t row = start; row < end; row = text_column_end(column, row, end)) {
        for (const char *ids = text_column_at(column, row)->text; *ids;) {
            double id = take_number(&ids);
            bool is_label = id >= FIRST_LABEL_CODE && id <= LAST_LABEL_CODE;
            if (is_label || (!*label && id > 0)) {
                snprintf(label, CHANNEL_NAME_SIZE, "%.15g", id);
            }
            if (is_label) {
                return label;
            }
        }
    }
    return label;
}

static bool add_epochs(const struct table_events *events)
{
    const struct text_column *epochs = &events->rows->cells[COLUMN_EPOCH];
    struct phase phase = file_name_phase(events->table->path);
    bool ok = true;
    for (size_t row = 0, end; ok && row < events->rows->count; row = end) {
        char label[CHANNEL_NAME_SIZE];
        end = text_column_end(epochs, row, events->rows->count);
        ok = add_trial(events, row, end, phase, epoch_label(events, row, end, label)) &&
             table_events_add(events, row, row, ANNOTATION_JOIN);
    }
    return ok;
}

bool table_events_add_trials(const struct table_events *events)
{
    const struct columns *columns = events->columns;
    if (columns->has[COLUMN_LABEL] || columns->has[COLUMN_STAGE]) {
        return add_labelled(events);
    }
    bool has_events = events->rows->cells[COLUMN_EVENT_ID].count > 1;
    bool epoched = jumps_between_epochs(events) ||
                   (has_long_epochs(events) &&
                    (is_one_phase(events) || (events->has_sequence && !has_events)));
    return epoched && columns->marker_count == 0 ? add_epochs(events) : add_events(events);
}
