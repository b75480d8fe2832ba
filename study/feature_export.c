#include "study/feature_export.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/preprocessing/causal_epochs.h"
#include "base/memory.h"
#include "base/os/files.h"
#include "base/output_file.h"
#include "base/text.h"
#include "storage/cell.h"
#include "storage/csv_write.h"
#include "storage/import.h"

static const char csv_start[] = "file,trial,round,label";
static const char npy_start[] = "\x93NUMPY";

static bool starts_as_export(const char *path)
{
    char start[sizeof csv_start] = "";
    FILE *stream = file_open(path, FILE_READ);
    if (!stream) {
        return false;
    }
    bool has_bytes = fread(start, 1, sizeof start - 1, stream) > 0;
    fclose(stream);
    return !has_bytes || text_starts_with(start, csv_start) || text_starts_with(start, npy_start);
}

static bool check_path(const char *path, struct error *error)
{
    if (!text_ends_with(path, ".csv") && !text_ends_with(path, ".npy")) {
        return FAIL_USAGE(error, "Cannot tell what to write from '%s'. End it in .csv or .npy.",
                          path);
    }
    struct path_status status;
    return !path_status(path, &status) || (status.is_file && starts_as_export(path)) ||
           FAIL(error, "'%s' exists, and is not an export of features. Choose another name.", path);
}

/* The first set decides the preprocessing, unless that is given. */
static bool check_sets(struct feature_export *table, struct error *error)
{
    struct string_list names = {0};
    bool ok = string_list_split(&names, table->settings.sets, ',', error) &&
              (names.count > 0 || feature_set_find("", error));
    for (size_t i = names.count; ok && i-- > 0;) {
        const struct feature_set *set = feature_set_find(names.items[i], error);
        ok = set != NULL;
        if (ok) {
            table->preprocessing = *set->preprocessing;
            table->kind = names.count == 1 ? set->kind : FEATURES_PER_TRIAL;
        }
    }
    string_list_destroy(&names);
    return ok;
}

bool feature_export_prepare(struct feature_export *table, struct error *error)
{
    const struct feature_settings *settings = &table->settings;
    if (!check_sets(table, error)) {
        return false;
    }
    if (table->kind != FEATURES_PER_TRIAL &&
        ((settings->windows && settings->windows->seconds > 0) || settings->omit)) {
        return FAIL_USAGE(error, "'%s' describes whole trials. Leave out --windows and --omit.",
                          settings->sets);
    }
    if (table->preprocess) {
        const struct cleaning_steps *named = preprocessing_find(table->preprocess, error);
        if (!named) {
            return false;
        }
        table->preprocessing = *named;
    }
    table->filter.keep_unlabelled = table->kind != FEATURES_CSP;
    return check_path(table->path, error);
}

/* No model comes of these, so each trial keeps its length and its own recording's review. */
static bool cut_epochs(struct feature_export *table, const struct dataset *dataset,
                       struct progress *progress, struct error *error)
{
    struct trial_format format = {.history_seconds = cleaning_steps_history(&table->preprocessing),
                                  .keeps_lengths = true,
                                  .own_reviews = true};
    const struct causal_request request = {dataset, &table->trials, table->threads, progress};
    struct causal_epochs copies = {0};
    struct cleaning_record record = {0};
    bool ok =
        causal_epochs_prepare(&copies, &format, &request, &record, &table->warnings, error) &&
        epochs_extract(&table->epochs,
                       &(struct epoch_request){&copies.dataset, &copies.trials,
                                               &table->preprocessing, table->threads, progress},
                       error);
    cleaning_record_destroy(&record);
    causal_epochs_destroy(&copies);
    trial_format_destroy(&format);
    return ok;
}

static bool extract(struct feature_export *table, const struct dataset *dataset,
                    struct progress *progress, struct error *error)
{
    if (!import_warnings(dataset, &table->warnings, error) ||
        !trial_set_select(&table->trials, dataset, &table->filter, error) ||
        !string_list_extend(&table->warnings, &table->trials.warnings, error) ||
        !cut_epochs(table, dataset, progress, error) ||
        !cleaning_record_warn(&table->epochs.cleaning, &table->warnings, error)) {
        return false;
    }
    if (table->kind != FEATURES_PER_TRIAL) {
        return fitted_features_export(&table->matrix, &table->columns, &table->warnings,
                                      table->kind, &table->epochs, &table->trials, table->threads,
                                      error);
    }
    return features_name(&table->columns, &table->epochs, &table->settings, error) &&
           features_extract(&table->matrix, &table->epochs, &table->settings, table->threads,
                            progress, error);
}

static bool write_text(struct output_file *file, const char *before, const char *text,
                       struct error *error)
{
    char *cell = cell_escape(text, ',', error);
    if (!cell) {
        return false;
    }
    output_file_print(file, "%s%s", before, cell);
    free(cell);
    return true;
}

static bool write_row(struct output_file *file, const struct feature_export *table,
                      const struct dataset *dataset, size_t row, char *numbers, struct error *error)
{
    const struct trial *trial = &table->trials.trials[row];
    if (!write_text(file, "\n", dataset->recordings[trial->recording].path, error)) {
        return false;
    }
    output_file_print(file, ",%d,", trial->event->trial);
    if (trial->event->round != NO_ROUND) {
        output_file_print(file, "%d", trial->event->round);
    }
    if (!write_text(file, ",", trial->event->label, error)) {
        return false;
    }
    char *end = numbers;
    for (size_t column = 0; column < table->matrix.columns; column++) {
        *end++ = ',';
        end = csv_print_number(end, table->matrix.values[row * table->matrix.columns + column]);
    }
    output_file_write(file, numbers, (size_t)(end - numbers));
    return true;
}

static bool write_csv(struct output_file *file, const struct feature_export *table,
                      const struct dataset *dataset, struct error *error)
{
    char *numbers = allocate(table->matrix.columns, CSV_NUMBER_SIZE + 1, error);
    bool ok = numbers != NULL;
    output_file_print(file, "%s", csv_start);
    for (size_t i = 0; ok && i < table->columns.count; i++) {
        ok = write_text(file, ",", table->columns.items[i], error);
    }
    for (size_t row = 0; ok && row < table->matrix.rows && !file->failure; row++) {
        ok = write_row(file, table, dataset, row, numbers, error);
    }
    output_file_print(file, "\n");
    free(numbers);
    return ok;
}

/* Version 1.0, whose header is padded so that the numbers start at a multiple of 64 bytes. */
static void write_npy(struct output_file *file, const struct feature_matrix *matrix)
{
    enum { HEADER_SIZE = 128 - 10 };
    char header[HEADER_SIZE] = "";
    text_append(
        header, sizeof header, "{'descr': '%cf4', 'fortran_order': False, 'shape': (%zu, %zu)}",
        __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '<' : '>', matrix->rows, matrix->columns);
    output_file_print(file, "%s", npy_start);
    output_file_write(file, (const unsigned char[]){1, 0, HEADER_SIZE, 0}, 4);
    output_file_print(file, "%-*s\n", HEADER_SIZE - 1, header);
    output_file_write(file, matrix->values, matrix->rows * matrix->columns * sizeof(float));
}

bool feature_export_write(struct feature_export *table, const struct dataset *dataset,
                          struct progress *progress, struct error *error)
{
    struct output_file file;
    if (!extract(table, dataset, progress, error) || !output_file_open(&file, table->path, error)) {
        return false;
    }
    if (text_ends_with(table->path, ".npy")) {
        write_npy(&file, &table->matrix);
    } else if (!write_csv(&file, table, dataset, error)) {
        output_file_discard(&file);
        return false;
    }
    return output_file_commit(&file, error);
}

void feature_export_destroy(struct feature_export *table)
{
    string_list_destroy(&table->warnings);
    string_list_destroy(&table->columns);
    feature_matrix_destroy(&table->matrix);
    epochs_destroy(&table->epochs);
    trial_set_destroy(&table->trials);
}
