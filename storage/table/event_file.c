#include "storage/table/event_file.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/os/path.h"
#include "base/text.h"
#include "storage/annotation.h"
#include "storage/cell.h"
#include "storage/file_names.h"

enum field { ONSET, DURATION, LABEL, VALUE, ROUND, CLOCK, FIELD_COUNT };

/* Column keys. The first two, and the label or the value, tell the kinds apart. */
static const char *const layouts[EVENTS_NONE][FIELD_COUNT] = {
    [EVENTS_EMOTIVPRO] = {"latency", "duration", "type", "markervalue", NULL, "timestamp"},
    [EVENTS_OPENVIBE] = {"times", "duration", NULL, "identifier"},
    [EVENTS_BIDS] = {"onset", "duration", "trialtype", "value", "round"},
};

static enum event_file_kind find_layout(const struct table *table, int columns[FIELD_COUNT])
{
    enum event_file_kind kind = EVENTS_EMOTIVPRO;
    for (; kind < EVENTS_NONE; kind++) {
        for (enum field field = ONSET; field < FIELD_COUNT; field++) {
            const char *key = layouts[kind][field];
            columns[field] = key ? table_find_column(table, key) : -1;
        }
        if (columns[ONSET] >= 0 && columns[DURATION] >= 0 &&
            (columns[LABEL] >= 0 || columns[VALUE] >= 0 || kind == EVENTS_BIDS)) {
            break;
        }
    }
    return kind;
}

/* A missing value gives NaN. */
static bool read_number(const struct table *table, int column, const char *cell, double *number,
                        struct error *error)
{
    enum number_kind kind = number_parse(cell, table->marks, number);
    return kind == NUMBER_VALID || kind == NUMBER_MISSING ||
           table_fail_number(table, (size_t)column, cell, kind, error);
}

/* The values are kept apart, as the labels of files whose rows all have one type. */
static bool read_event(struct event_file *file, const struct table *table,
                       const int columns[FIELD_COUNT], struct string_list *values,
                       struct error *error)
{
    const char *cells[FIELD_COUNT] = {"", "", "", "", "", ""};
    char *cursor = table->row;
    for (int column = 0; cursor; column++) {
        const char *cell = table_cell(&cursor, table->separator);
        for (enum field field = ONSET; field < FIELD_COUNT; field++) {
            cells[field] =
                columns[field] == column && strcmp(cell, "n/a") != 0 ? cell : cells[field];
        }
    }
    double onset;
    double duration;
    double extra;
    if (!read_number(table, columns[ONSET], cells[ONSET], &onset, error) ||
        !read_number(table, columns[DURATION], cells[DURATION], &duration, error)) {
        return false;
    }
    if (isnan(onset)) {
        return true;
    }
    char code[CHANNEL_NAME_SIZE];
    const char *value = marker_label(code, cells[VALUE], table);
    value = *value ? value : cells[VALUE];
    const char *label = *cells[LABEL] ? cell_unguard(cells[LABEL]) : value;
    if (!annotation_add(&file->list, onset, isnan(duration) ? 0 : duration, label, error)) {
        return false;
    }
    if (text_to_number(cells[ROUND], &extra) && extra >= 0 && extra < 1e6) {
        file->list.events[file->list.event_count - 1].round = (int)extra;
    }
    if (number_parse(cells[CLOCK], table->marks, &extra) == NUMBER_VALID) {
        file->clock_start = extra - onset;
    }
    return string_list_add(values, error, "%s", *value ? value : label);
}

/* Markers sent to EmotivPRO from another program share one type, and differ by value. */
static void prefer_values(struct event_file *file, struct string_list *values)
{
    struct event *events = file->list.events;
    bool values_differ = false;
    for (size_t i = 1; i < values->count; i++) {
        if (strcmp(events[i].label, events[0].label) != 0) {
            return;
        }
        values_differ |= strcmp(values->items[i], values->items[0]) != 0;
    }
    for (size_t i = 0; values_differ && i < values->count; i++) {
        char *type = (char *)events[i].label;
        cell_blank_controls(values->items[i]);
        events[i].label = values->items[i];
        values->items[i] = type;
    }
}

static bool read_events(struct event_file *file, struct table *table, struct error *error)
{
    int columns[FIELD_COUNT];
    *file = (struct event_file){.kind = find_layout(table, columns)};
    struct string_list values = {0};
    bool ok = true;
    while (ok && file->kind != EVENTS_NONE && (ok = table_next_row(table, error)) && table->row) {
        ok = read_event(file, table, columns, &values, error);
    }
    if (ok) {
        prefer_values(file, &values);
    }
    string_list_destroy(&values);
    return ok && text_reader_warn(&table->reader, &file->list.warnings, error);
}

bool event_file_load(struct event_file *file, const char *path, struct error *error)
{
    struct table table;
    *file = (struct event_file){.kind = EVENTS_NONE};
    bool ok = table_open(&table, NULL, path, error) && read_events(file, &table, error);
    table_close(&table);
    return ok;
}

bool event_file_refuse_alone(struct table *table, struct error *error)
{
    struct event_file file;
    bool ok = read_events(&file, table, error);
    size_t count = file.list.event_count;
    recording_destroy(&file.list);
    return ok && (file.kind == EVENTS_NONE ||
                  FAIL_FOREIGN(error,
                               "'%s' holds %zu marker%s " EVENTS_ONLY ". Open the recording "
                               "that it is named after, and they are read with it.",
                               table->path, count, plural(count)));
}

/* The onset of a time on the signal's own clock, by the last row that is not after it. */
static double onset_at(const struct table_events *events, double seconds)
{
    const struct table_rows *rows = events->rows;
    double unit = events->timeline->unit_seconds;
    size_t low = 0;
    for (size_t high = rows->count; unit > 0 && high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(rows->times[middle] * unit <= seconds ? &low : &high) = middle;
    }
    double after_row = seconds - (unit > 0 ? rows->times[low] * unit : 0);
    if (isnan(after_row) || (after_row > 0.5 && low + 1 < rows->count && unit > 0)) {
        return -1; /* inside a break, so outside the data */
    }
    return (double)timeline_sample(events->timeline, low) / events->recording->rate + after_row;
}

/* The side file is fuller than the marker columns, so it replaces them. */
static void drop_markers(struct recording *recording)
{
    size_t kept = 0;
    for (size_t i = 0; i < recording->event_count; i++) {
        const char *text = recording->events[i].label;
        if (strcmp(text, ANNOTATION_GAP) == 0 || strcmp(text, ANNOTATION_JOIN) == 0) {
            recording->events[kept++] = recording->events[i];
        } else {
            free((char *)text);
        }
    }
    recording->event_count = kept;
}

static bool add_file(const struct table_events *events, const struct event_file *file,
                     const char *path)
{
    struct recording *recording = events->recording;
    double unit = events->timeline->unit_seconds;
    double first = unit > 0 ? events->rows->times[0] * unit : 0;
    double length = (double)recording->sample_count / recording->rate;
    bool other_clock =
        file->clock_start > 0 && recording->started > 0 && fabs(file->clock_start - first) > 2;
    size_t inside = 0;
    for (size_t i = 0; i < file->list.event_count; i++) {
        inside += file->list.events[i].onset < length;
    }
    if (other_clock && 2 * inside < file->list.event_count) {
        return string_list_add(&recording->warnings, events->error,
                               "By their times, the %zu markers in %s are from another recording, "
                               "so they are left out.",
                               file->list.event_count, path_name(path));
    }
    if (file->list.event_count > 0) {
        drop_markers(recording);
    }
    bool ok =
        !other_clock ||
        string_list_add(
            &recording->warnings, events->error,
            "The time stamps in %s are not this recording's. Its markers are placed by latency.",
            path_name(path));
    for (size_t i = 0; ok && i < file->list.event_count; i++) {
        const struct event *event = &file->list.events[i];
        double time = event->onset + (file->kind == EVENTS_EMOTIVPRO ? first : 0);
        ok = annotation_add(recording, onset_at(events, time), event->duration, event->label,
                            events->error);
    }
    return ok && string_list_extend(&recording->warnings, &file->list.warnings, events->error);
}

bool event_file_add_beside(const struct table_events *events)
{
    bool is_emotiv = strcmp(events->columns->format, "emotivpro") == 0;
    char path[PATH_SIZE];
    if (!(is_emotiv ? file_name_find_markers(path, events->table->path)
                    : strcmp(events->columns->format, "openvibe1") == 0 &&
                          file_name_find_stimulations(path, events->table->path))) {
        return true;
    }
    struct event_file file;
    bool ok = event_file_load(&file, path, events->error) &&
              (file.kind == EVENTS_NONE
                   ? string_list_add(&events->recording->warnings, events->error,
                                     "%s lacks the columns of an event file, so it is left out.",
                                     path_name(path))
                   : add_file(events, &file, path));
    recording_destroy(&file.list);
    return ok;
}
