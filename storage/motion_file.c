#include "storage/motion_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/output_file.h"
#include "base/text.h"

static const double largest_value = 1e9;

bool motion_file_write(const struct recording *recording, const struct motion_names *names,
                       const struct motion_reports *reports, const char *path, struct error *error)
{
    struct output_file file;
    if (reports->count == 0) {
        return true;
    }
    if (!output_file_open(&file, path, error)) {
        return false;
    }
    output_file_print(&file, "onset\tsample");
    for (size_t c = 0; c < names->count; c++) {
        output_file_print(&file, "\t%s", names->items[c]);
    }
    output_file_print(&file, "\torigin\n");
    for (size_t i = 0; i < reports->count; i++) {
        const struct motion_report *report = &reports->items[i];
        output_file_print(&file, "%.15g\t%" PRId64, (double)report->sample / recording->rate,
                          report->sample);
        for (size_t c = 0; c < names->count; c++) {
            output_file_print(&file, "\t%ld", lroundf(report->values[c]));
        }
        output_file_print(&file, "\t%s\n", origin_name(recording->origin));
    }
    return output_file_commit(&file, error);
}

bool motion_file_is(const struct table *table)
{
    return table_find_column(table, "onset") >= 0 && table_find_column(table, "sample") >= 0 &&
           table_find_column(table, "accelx") >= 0;
}

struct columns {
    int sample;
    int channels[MOTION_CHANNELS_MAX];
    struct motion_names names;
};

static bool find_columns(const struct table *table, struct columns *columns, struct error *error)
{
    int onset = table_find_column(table, "onset");
    int origin = table_find_column(table, "origin");
    struct motion_names *names = &columns->names;
    *columns = (struct columns){table_find_column(table, "sample")};
    for (int c = 0; c < (int)table->names.count && names->count < MOTION_CHANNELS_MAX; c++) {
        if (c != onset && c != origin && c != columns->sample && *table->names.items[c]) {
            columns->channels[names->count] = c;
            text_copy(names->items[names->count++], MOTION_NAME_SIZE, table->names.items[c]);
        }
    }
    return (columns->sample >= 0 && names->count > 0) ||
           FAIL(error, "'%s' lacks its column of samples, or any of motion.", table->path);
}

static bool read_cell(const struct table *table, const struct string_list *cells, int column,
                      double *number, struct error *error)
{
    const char *cell = (size_t)column < cells->count ? cells->items[column] : "";
    return (number_parse(cell, table->marks, number) == NUMBER_VALID &&
            fabs(*number) < largest_value) ||
           FAIL(error, "'%s', line %zu, has no usable number in column %d.", table->path,
                table->line, column + 1);
}

static bool read_reports(struct table *table, const struct columns *columns,
                         const struct recording *recording, struct motion_reports *reports,
                         struct error *error)
{
    struct string_list cells = {0};
    bool ok = true;
    while (ok && (ok = table_next_row(table, error)) && table->row) {
        double number = 0;
        ok = table_split(table->row, table->separator, &cells, error) &&
             read_cell(table, &cells, columns->sample, &number, error);
        struct motion_report report = {ok ? llround(number) : 0};
        for (size_t c = 0; ok && c < columns->names.count; c++) {
            ok = read_cell(table, &cells, columns->channels[c], &number, error);
            report.values[c] = ok ? (float)number : 0;
        }
        size_t before = reports->count;
        ok = ok && motion_reports_add(reports, &report, recording, error) &&
             (reports->count > before ||
              FAIL(error, "'%s', line %zu, is out of order or outside the recording.", table->path,
                   table->line));
    }
    string_list_destroy(&cells);
    return ok;
}

bool motion_file_apply(struct recording *recording, const char *path, struct error *error)
{
    struct table table;
    struct columns columns;
    struct motion_reports reports = {0};
    struct error problem;
    bool is_read = table_open(&table, NULL, path, &problem) &&
                   find_columns(&table, &columns, &problem) &&
                   read_reports(&table, &columns, recording, &reports, &problem);
    table_close(&table);
    bool ok = is_read ? motion_from_reports(recording, &columns.names, &reports, error)
                      : string_list_add(&recording->warnings, error,
                                        "Its head motion was not read. %s Restore that file from "
                                        "a backup.",
                                        problem.message);
    free(reports.items);
    return ok;
}
