/* The importer for every text table: labelled CSV, OpenViBE, EmotivPRO, TestBench and others. */
#include <stdlib.h>

#include "storage/annotation.h"
#include "storage/import_limits.h"
#include "storage/table/event_file.h"
#include "storage/table/events.h"
#include "storage/table/rows.h"
#include "storage/table/samples.h"

static bool accepts(const struct import_source *source)
{
    (void)source;
    return true;
}

static bool fail_as_foreign(const char *path, struct error *error)
{
    return FAIL_FOREIGN(error,
                        "'%s' is not a recording: it has no columns of EEG. Choose an EDF, "
                        "BDF or CSV recording, a zip of one, or a folder of them.",
                        path);
}

/* With no time, rate or electrode to go by, only a table of nothing but numbers may be a signal. */
static bool resembles_signal(const struct table *table, const struct columns *columns)
{
    bool named = columns->stated_rate > 0;
    for (size_t i = 0; i < table->width; i++) {
        named |= columns->items[i].role == COLUMN_CHANNEL && table->names.count > 0 &&
                 columns->items[i].kind <= CHANNEL_NUMBERED;
    }
    bool mostly_channels = 2 * columns->channel_count >= table->width &&
                           table->head_at <= table->head.count - table->head_at;
    bool header_only = table->head_at == table->head.count && columns->has[COLUMN_TIME];
    return (columns->channel_count > 0 || header_only) &&
           (named || columns->has[COLUMN_TIME] || columns->marker_count > 0 || mostly_channels);
}

static double stated_rate(const struct table *table, const struct columns *columns,
                          const struct table_rows *rows)
{
    double rate;
    const char *cell = text_column_at(&rows->cells[COLUMN_RATE], 0)->text;
    return number_parse(cell, table->marks, &rate) == NUMBER_VALID && rate > 0
               ? rate
               : columns->stated_rate;
}

static bool fail_for_rate(const char *path, struct error *error)
{
    error_set(error, ERROR_NEEDS_RATE,
              "'%s' does not state its sampling rate. Give it with --rate, such as --rate 128.",
              path);
    return false;
}

static bool choose_rate(struct timeline *timeline, const struct table_events *events, double given)
{
    struct recording *recording = events->recording;
    double stated = stated_rate(events->table, events->columns, events->rows);
    if (!timeline_measure(timeline, events->rows, events->columns, stated > 0 ? stated : given,
                          &recording->warnings, events->error)) {
        return false;
    }
    recording->rate = timeline->rate;
    if (!(recording->rate >= RATE_MIN && recording->rate <= RATE_MAX) && stated == 0) {
        return fail_for_rate(events->table->path, events->error);
    }
    /* Unix times from 1985 to 2084, as EDF can hold them. */
    double first = timeline->unit_seconds > 0 ? events->rows->times[0] * timeline->unit_seconds : 0;
    recording->started = first > 4.8e8 && first < 3.6e9 ? (int64_t)first : 0;
    return stated == 0 || given == 0 || stated == given ||
           string_list_add(&recording->warnings, events->error,
                           "The file states a rate of %g Hz, so --rate is ignored.", stated);
}

static bool read_body(struct table *table, const struct columns *columns,
                      const struct import_source *source, struct recording *recording,
                      struct error *error)
{
    struct table_rows rows = {0};
    struct timeline timeline = {0};
    struct table_events events = {
        table, columns, &rows, &timeline, recording, source->options->sequence != NULL, error};
    bool ok = parts_read(&rows, table, columns, source, recording) ||
              rows_read(&rows, table, columns, source, recording, error);
    if (ok && rows.count > 0) {
        ok = samples_select_channels(recording, table, columns, error) &&
             (recording->channel_count > 0 || fail_as_foreign(source->path, error)) &&
             choose_rate(&timeline, &events, source->options->rate) &&
             samples_fill_gaps(recording, &rows, &timeline, error) &&
             table_events_add_trials(&events) && table_events_add_markers(&events) &&
             (source->is_member || event_file_add_beside(&events)) &&
             annotations_interpret(recording, error) &&
             text_reader_warn(&table->reader, &recording->warnings, error);
    }
    timeline_destroy(&timeline);
    rows_destroy(&rows);
    return ok;
}

static bool read_table(const struct import_source *source, struct recording *recording,
                       struct error *error)
{
    struct table table;
    struct columns columns = {0};
    struct source_range whole = {source, 0, source->size};
    struct byte_stream stream = source_range_stream(&whole);
    bool ok = table_open(&table, &stream, source->path, error);
    if (!ok && table.reader.is_binary && (table.head.count == 0 || table.reader.code_page)) {
        ok = fail_as_foreign(source->path, error);
    }
    ok = ok && event_file_refuse_alone(&table, error) &&
         columns_identify(&columns, &table, &recording->warnings, error) &&
         (resembles_signal(&table, &columns) || fail_as_foreign(source->path, error));
    if (ok && !columns.has[COLUMN_TIME] && !columns.has[COLUMN_RATE] && columns.stated_rate == 0 &&
        source->options->rate == 0 && table.head_at < table.head.count) {
        ok = fail_for_rate(source->path, error); /* before reading what may be gigabytes */
    }
    recording->format = columns.format;
    ok = ok && read_body(&table, &columns, source, recording, error);
    free(columns.items);
    table_close(&table);
    return ok;
}

const struct importer table_importer = {accepts, read_table};
