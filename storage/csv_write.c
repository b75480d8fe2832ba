#include "storage/csv_write.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/bytes.h"
#include "base/text.h"
#include "storage/annotation.h"
#include "storage/cell.h"
#include "storage/channel_names.h"

enum { TIME_DECIMALS = 9, SAMPLE_DECIMALS_MAX = 12 };

/* Prints digits ÷ 10^decimals, less the zeros that end its fraction, with at least one decimal. */
static char *print_decimal(char *out, int64_t digits, int decimals)
{
    for (; decimals > 1 && digits % 10 == 0; decimals--) {
        digits /= 10;
    }
    char text[CSV_NUMBER_SIZE];
    char *start = text + sizeof text;
    for (int64_t rest = llabs(digits); rest > 0 || decimals >= 0; rest /= 10) {
        *--start = (char)('0' + rest % 10);
        if (--decimals == 0) {
            *--start = '.';
        }
    }
    if (digits < 0) {
        *--start = '-';
    }
    return put_bytes(out, start, (size_t)(text + sizeof text - start));
}

/* Several times as fast as printf, which matters at four million values a run. */
char *csv_print_number(char *out, float sample)
{
    double scale = 10;
    for (int decimals = 1; decimals <= SAMPLE_DECIMALS_MAX && fabsf(sample) < 1e9F; decimals++) {
        int64_t digits = llrint(sample * scale);
        if ((float)((double)digits / scale) == sample) {
            return print_decimal(out, digits, decimals);
        }
        scale *= 10;
    }
    return out + snprintf(out, CSV_NUMBER_SIZE, "%.9g", sample);
}

static const struct channel *column_channel(const struct csv_writer *writer, size_t column)
{
    return &writer->recording->channels[writer->order ? (size_t)writer->order[column] : column];
}

/* A reader leaves out a column of unknown kind among electrodes, unless its name declares it. */
static bool needs_declaring(const struct recording *recording, const struct channel *channel)
{
    char name[CHANNEL_NAME_SIZE];
    if (channel_name_tidy(name, channel->name) != CHANNEL_UNKNOWN) {
        return false;
    }
    int lead = 0;
    for (size_t c = 0; c < recording->channel_count; c++) {
        enum channel_kind kind = channel_name_tidy(name, recording->channels[c].name);
        lead += (kind <= CHANNEL_NUMBERED) - (kind == CHANNEL_UNKNOWN);
    }
    return lead > 0;
}

bool csv_writer_open(struct csv_writer *writer, const char *path, struct error *error)
{
    const struct recording *recording = writer->recording;
    writer->row = allocate(recording->channel_count + 2, CSV_NUMBER_SIZE, error);
    if (!writer->row || !output_file_open(&writer->file, path, error)) {
        return false;
    }
    output_file_print(&writer->file, "Time:%.12gHz,Epoch", recording->rate);
    for (size_t c = 0; c < recording->channel_count; c++) {
        const struct channel *channel = column_channel(writer, c);
        char title[CHANNEL_NAME_SIZE + 4];
        snprintf(title, sizeof title, "%s%s", needs_declaring(recording, channel) ? "EEG " : "",
                 channel->name);
        char *name = cell_escape(title, ',', error);
        if (!name) {
            return false;
        }
        output_file_print(&writer->file, ",%s", name);
        free(name);
    }
    output_file_print(&writer->file, ",Label,Stage,Flag\n");
    return true;
}

static int compare_with_gap(const void *key, const void *item)
{
    int64_t sample = *(const int64_t *)key;
    const struct span *gap = item;
    return (sample >= gap->start + gap->length) - (sample < gap->start);
}

static void write_flag(struct csv_writer *writer, int64_t sample, bool spoiled)
{
    const struct recording *recording = writer->recording;
    bool lost = recording->gap_count > 0 && bsearch(&sample, recording->gaps, recording->gap_count,
                                                    sizeof *recording->gaps, compare_with_gap);
    const char *flag = lost ? FLAG_LOST : spoiled ? FLAG_SPOILED : "";
    const char *second = "";
    if (writer->rows == 0 && recording->origin != ORIGIN_MEASURED) {
        flag = origin_name(recording->origin);
        second = lost ? FLAG_LOST : "";
    } else if (writer->marks_joins && sample > 0 &&
               recording_segment_at(recording, sample).start == sample) {
        second = FLAG_JOIN;
    }
    char cell[CSV_NUMBER_SIZE];
    char *end = text_put(text_put(text_put(cell, flag), *flag && *second ? " " : ""), second);
    *end++ = '\n';
    output_file_write(&writer->file, cell, (size_t)(end - cell));
}

bool csv_writer_add(struct csv_writer *writer, struct span span, struct csv_marks marks,
                    struct error *error)
{
    const struct recording *recording = writer->recording;
    char epoch[CSV_NUMBER_SIZE] = ",";
    if (marks.epoch != NO_TRIAL) {
        text_append(epoch, sizeof epoch, "%d", marks.epoch);
    }
    char *label = cell_escape(marks.label, ',', error);
    char *tail = label ? text_format(error, ",%s,%s,", label, marks.stage) : NULL;
    free(label);
    if (!tail) {
        return false;
    }
    for (int64_t i = span.start; i < span.start + span.length && !writer->file.failure; i++) {
        char *end =
            print_decimal(writer->row, llround((double)i / recording->rate * 1e9), TIME_DECIMALS);
        end = text_put(end, epoch);
        for (size_t c = 0; c < recording->channel_count; c++) {
            *end++ = ',';
            end = csv_print_number(end, column_channel(writer, c)->samples[i]);
        }
        output_file_write(&writer->file, writer->row, (size_t)(end - writer->row));
        output_file_write(&writer->file, tail, strlen(tail));
        write_flag(writer, i, marks.spoiled);
        writer->rows++;
    }
    free(tail);
    return true;
}

bool csv_writer_close(struct csv_writer *writer, bool ok, struct error *error)
{
    free(writer->row);
    if (!ok) {
        output_file_discard(&writer->file);
    }
    return ok && output_file_commit(&writer->file, error);
}

static bool is_spoiled(const struct event *event)
{
    return event->trial == NO_TRIAL && text_starts_with(event->label, ANNOTATION_SPOILED);
}

/* The position of the first event from `at` on that marks rows; other notes have no column. */
static size_t next_shown(const struct recording *recording, size_t at)
{
    while (at < recording->event_count && recording->events[at].trial == NO_TRIAL &&
           recording->events[at].phase.role == PHASE_NONE && !is_spoiled(&recording->events[at])) {
        at++;
    }
    return at;
}

static int64_t first_row(const struct recording *recording, size_t at)
{
    int64_t count = (int64_t)recording->sample_count;
    if (at == recording->event_count) {
        return count;
    }
    int64_t row = recording_sample_at(recording, recording->events[at].onset);
    return CLAMP(row, 0, count);
}

/* An instant takes one row. */
static int64_t end_row(const struct recording *recording, size_t at)
{
    struct span span = recording_event_span(recording, &recording->events[at]);
    return span.start + MAX(span.length, 1);
}

size_t csv_overlapped_events(const struct recording *recording)
{
    size_t count = 0;
    for (size_t at = next_shown(recording, 0), next; at < recording->event_count; at = next) {
        next = next_shown(recording, at + 1);
        /* One sample of overlap is only the rounding of onset and duration. */
        count += next < recording->event_count &&
                 (end_row(recording, at) > first_row(recording, next) + 1 ||
                  first_row(recording, at) == first_row(recording, next));
    }
    return count;
}

bool csv_write(const struct recording *recording, const char *path, struct error *error)
{
    static const struct csv_marks unmarked = {NO_TRIAL, "", "", false};
    struct csv_writer writer = {.recording = recording, .marks_joins = true};
    size_t at = next_shown(recording, 0);
    bool ok = csv_writer_open(&writer, path, error) &&
              csv_writer_add(&writer, (struct span){0, first_row(recording, at)}, unmarked, error);
    while (ok && at < recording->event_count) {
        const struct event *event = &recording->events[at];
        struct csv_marks marks = {event->trial, event->trial == NO_TRIAL ? "" : event->label,
                                  event->phase.name, is_spoiled(event)};
        size_t next = next_shown(recording, at + 1);
        int64_t start = (int64_t)writer.rows;
        int64_t limit = MAX(first_row(recording, next), start);
        int64_t end = CLAMP(end_row(recording, at), start, limit);
        ok = csv_writer_add(&writer, (struct span){start, end - start}, marks, error) &&
             csv_writer_add(&writer, (struct span){end, limit - end}, unmarked, error);
        at = next;
    }
    return csv_writer_close(&writer, ok, error);
}
