#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "storage/annotation.h"
#include "storage/cell.h"
#include "storage/file_names.h"
#include "storage/table/marks.h"

/* OpenViBE numbers the blocks of a continuous signal in its Epoch column. They are shorter. */
static const double epoch_seconds_min = 0.5;

static bool add_trial(const struct marks *marks, size_t start, size_t end, struct phase phase,
                      const char *label)
{
    bool is_baseline = phase.role == PHASE_BASELINE && !*label;
    struct event event = {.phase = phase, .label = label, .trial = is_baseline ? NO_TRIAL : 0};
    char *text = annotation_text(&event, marks->error);
    bool ok = text && marks_add(marks, start,
                                end - start > 1 || phase.role != PHASE_NONE ? end : start, text);
    free(text);
    return ok;
}

static bool jumps_between_epochs(const struct marks *marks)
{
    size_t epochs = marks->rows->cells[COLUMN_EPOCH].count;
    return epochs > 1 && 2 * marks->timeline->breaks_at_epochs >= epochs - 1;
}

static bool has_long_epochs(const struct marks *marks)
{
    size_t epochs = marks->rows->cells[COLUMN_EPOCH].count;
    return epochs > 0 && (double)marks->rows->count >=
                             epoch_seconds_min * marks->recording->rate * (double)epochs;
}

static struct phase stage_phase(const struct marks *marks, size_t row)
{
    char key[CHANNEL_NAME_SIZE];
    channel_name_key(key, runs_at(&marks->rows->cells[COLUMN_STAGE], row)->text);
    return phase_from_name(key);
}

/* Where the stage changes, or `limit`. Another spelling of the same phase is no change. */
static size_t stage_end(const struct marks *marks, size_t row, size_t limit)
{
    struct phase phase = stage_phase(marks, row);
    do {
        row = runs_end(&marks->rows->cells[COLUMN_STAGE], row, limit);
    } while (row < limit && phase.role != PHASE_NONE && phase_same(stage_phase(marks, row), phase));
    return MIN(row, limit);
}

/* Whether the rows are cut-out epochs and nothing else, whatever their times say. */
static bool is_one_phase(const struct marks *marks)
{
    const struct runs *stages = &marks->rows->cells[COLUMN_STAGE];
    const struct runs *epochs = &marks->rows->cells[COLUMN_EPOCH];
    for (size_t i = 0; i < epochs->count; i++) {
        if (!*epochs->items[i].text) {
            return false;
        }
    }
    return stages->count ? *stages->items[0].text &&
                               stage_end(marks, 0, marks->rows->count) == marks->rows->count
                         : file_name_phase(marks->table->path).role != PHASE_NONE;
}

/* In a bare label column, 0 means "no event" if the other values are only pulses. */
static bool zero_is_idle(const struct marks *marks)
{
    const struct runs *labels = &marks->rows->cells[COLUMN_LABEL];
    size_t marked_rows = 0;
    size_t marked_runs = 0;
    for (size_t i = 0; i < labels->count; i++) {
        char code[CHANNEL_NAME_SIZE];
        const struct cell_run *run = &labels->items[i];
        if (*marks_code(code, run->text, marks->table)) {
            marked_runs++;
            marked_rows += runs_end(labels, run->start, marks->rows->count) - run->start;
        }
    }
    return marked_rows <= 2 * marked_runs;
}

static bool add_unknown_stage(const struct marks *marks, size_t start, size_t end,
                              const char *label, bool *warned)
{
    const struct cell_run *stage = runs_at(&marks->rows->cells[COLUMN_STAGE], start);
    char name[CHANNEL_NAME_SIZE];
    text_copy(name, sizeof name, stage->text);
    cell_blank_controls(name);
    char *text = text_format(marks->error, "%s%s%s", name, *label ? "/" : "", label);
    bool ok = text && add_trial(marks, start, end, NO_PHASE, text) &&
              (*warned || string_list_add(
                              &marks->recording->warnings, marks->error,
                              "Line %zu has the stage '%s', which is not a phase that Sotto knows.",
                              stage->line, name));
    *warned = true;
    free(text);
    return ok;
}

static bool add_labelled(const struct marks *marks)
{
    const struct runs *cells = marks->rows->cells;
    size_t count = marks->rows->count;
    bool staged = marks->columns->has[COLUMN_STAGE];
    bool by_epoch = staged || jumps_between_epochs(marks) || has_long_epochs(marks);
    bool joined = is_one_phase(marks);
    bool skips_zero = !staged && zero_is_idle(marks);
    bool warned = false;
    bool ok = true;
    for (size_t row = 0, end; ok && row < count; row = end) {
        end = runs_end(&cells[COLUMN_LABEL], row, count);
        end = stage_end(marks, row,
                        by_epoch ? MIN(end, runs_end(&cells[COLUMN_EPOCH], row, count)) : end);
        char code[CHANNEL_NAME_SIZE];
        const char *cell = runs_at(&cells[COLUMN_LABEL], row)->text;
        const char *label = staged ? cell_unguard(cell) : marks_code(code, cell, marks->table);
        label = !staged && !*label && !skips_zero && *cell == '0' ? "0" : label;
        const char *stage = runs_at(&cells[COLUMN_STAGE], row)->text;
        struct phase phase = staged ? stage_phase(marks, row) : file_name_phase(marks->table->path);
        bool in_epoch = staged && *runs_at(&cells[COLUMN_EPOCH], row)->text;
        if (*stage && phase.role == PHASE_NONE) {
            ok = add_unknown_stage(marks, row, end, label, &warned);
        } else if (*label || *stage || in_epoch) {
            ok = add_trial(marks, row, end, phase, label);
        }
        ok = ok && (!joined || marks_add(marks, row, row, ANNOTATION_JOIN));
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
static bool add_row_events(const struct marks *marks, size_t row)
{
    const struct table_rows *rows = marks->rows;
    const char *ids = runs_at(&rows->cells[COLUMN_EVENT_ID], row)->text;
    const char *dates = runs_at(&rows->cells[COLUMN_EVENT_DATE], row)->text;
    const char *durations = runs_at(&rows->cells[COLUMN_EVENT_DURATION], row)->text;
    double row_onset = (double)timeline_sample(marks->timeline, row) / marks->recording->rate;
    bool ok = true;
    while (ok && *ids) {
        char id[CHANNEL_NAME_SIZE];
        char code[CHANNEL_NAME_SIZE];
        take_part(id, &ids);
        double offset = take_number(&dates) - (rows->times ? rows->times[row] : NAN);
        double duration = take_number(&durations);
        const char *label = marks_code(code, id, marks->table);
        ok = !*label || annotation_add(marks->recording, row_onset + (isnan(offset) ? 0 : offset),
                                       isnan(duration) ? 0 : duration, label, marks->error);
    }
    return ok;
}

static bool add_events(const struct marks *marks)
{
    const struct runs *cells = marks->rows->cells;
    size_t count = marks->rows->count;
    bool ok = true;
    for (size_t row = 0; ok && row < count;
         row = MIN(runs_end(&cells[COLUMN_EVENT_ID], row, count),
                   runs_end(&cells[COLUMN_EVENT_DATE], row, count))) {
        ok = add_row_events(marks, row);
    }
    return ok;
}

/* The epoch's first event of OpenViBE's Label family, or else its first event, or "". */
static const char *epoch_label(const struct marks *marks, size_t start, size_t end,
                               char label[CHANNEL_NAME_SIZE])
{
    enum { FIRST_LABEL_CODE = 0x8100, LAST_LABEL_CODE = 0x81FF };
    const struct runs *events = &marks->rows->cells[COLUMN_EVENT_ID];
    *label = '\0';
    for (size_t row = start; row < end; row = runs_end(events, row, end)) {
        for (const char *ids = runs_at(events, row)->text; *ids;) {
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

static bool add_epochs(const struct marks *marks)
{
    const struct runs *epochs = &marks->rows->cells[COLUMN_EPOCH];
    struct phase phase = file_name_phase(marks->table->path);
    bool ok = true;
    for (size_t row = 0, end; ok && row < marks->rows->count; row = end) {
        char label[CHANNEL_NAME_SIZE];
        end = runs_end(epochs, row, marks->rows->count);
        ok = add_trial(marks, row, end, phase, epoch_label(marks, row, end, label)) &&
             marks_add(marks, row, row, ANNOTATION_JOIN);
    }
    return ok;
}

bool marks_add_trials(const struct marks *marks)
{
    const struct columns *columns = marks->columns;
    if (columns->has[COLUMN_LABEL] || columns->has[COLUMN_STAGE]) {
        return add_labelled(marks);
    }
    bool has_events = marks->rows->cells[COLUMN_EVENT_ID].count > 1;
    bool epoched =
        jumps_between_epochs(marks) ||
        (has_long_epochs(marks) && (is_one_phase(marks) || (marks->has_sequence && !has_events)));
    return epoched && columns->marker_count == 0 ? add_epochs(marks) : add_events(marks);
}
