#include "analysis/evaluation/row_sources.h"

#include <math.h>
#include <string.h>

#include "analysis/evaluation/repairs.h"
#include "analysis/features/tangent_space.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"
#include "eeg/montage.h"

/* Texts are compared by address: they are literals, and a miss only costs time. */
static bool same_preprocessing(const struct preprocessing *a, const struct preprocessing *b)
{
    return a->low_hz == b->low_hz && a->high_hz == b->high_hz && a->order == b->order &&
           a->notch_hz == b->notch_hz && a->repair_bad_channels == b->repair_bad_channels &&
           a->remove_blinks == b->remove_blinks && a->dropped == b->dropped &&
           a->reference == b->reference && a->laplacian == b->laplacian &&
           a->baseline_seconds == b->baseline_seconds && a->centre == b->centre &&
           a->highest_rate == b->highest_rate;
}

static bool extract(struct row_reader *reader, struct preprocessing steps, struct error *error)
{
    struct epochs *epochs = &reader->epochs;
    bool fixed_repairs = reader->repairs && repairs_are_asked(&steps);
    if (fixed_repairs) {
        steps.repair_bad_channels = steps.remove_blinks = false;
    }
    if (!epochs_extract(epochs, reader->dataset, reader->trials, &steps, reader->threads,
                        reader->progress, error)) {
        return false;
    }
    if (reader->shortest > 0) {
        epochs->shortest =
            resampled_length(reader->shortest, reader->dataset->recordings->rate, epochs->rate);
    }
    return !fixed_repairs || ((reader->repairs->values ||
                               repairs_learn(reader->repairs, epochs, &reader->cached, error)) &&
                              repairs_apply(reader->repairs, epochs, error));
}

bool row_reader_epochs(struct row_reader *reader, const struct preprocessing *preprocessing,
                       struct error *error)
{
    struct epochs *epochs = &reader->epochs;
    if (epochs->count > 0 && same_preprocessing(preprocessing, &reader->cached)) {
        return true;
    }
    epochs_destroy(epochs);
    reader->cached = *preprocessing;
    bool ok = extract(reader, *preprocessing, error);
    for (size_t i = 0; ok && i < epochs->warnings.count; i++) {
        ok = string_list_intern(reader->warnings, epochs->warnings.items[i], error) >= 0;
    }
    return ok;
}

/* Sets that stand side by side, and `duration`, do not run by channel, and so have no layout. */
static void find_layout(struct source_rows *rows, const struct epochs *epochs, const char *sets)
{
    if (strchr(sets, ',') || rows->matrix.columns % rows->blocks != 0) {
        return;
    }
    struct row_layout *layout = &rows->layout;
    *layout = (struct row_layout){rows->matrix.columns, rows->blocks, rows->windows,
                                  strcmp(sets, "raw") == 0 ? epochs->rate : 0};
    for (size_t c = 0; c < layout->channels && layout->placed_count < PLACED_CHANNELS_MAX; c++) {
        struct electrode electrode;
        if (montage_find(epochs->channels.items[c], &electrode)) {
            layout->placed[layout->placed_count++] =
                (struct placed_channel){c, electrode.map_x, electrode.map_y};
        }
    }
}

static bool read_features(struct row_reader *reader, const struct row_source *source,
                          struct source_rows *rows, struct error *error)
{
    const struct feature_settings *features = &source->features;
    const struct epochs *epochs = &reader->epochs;
    if (!row_reader_epochs(reader, &source->preprocessing, error) ||
        !features_extract(&rows->matrix, epochs, features, reader->threads, reader->progress,
                          error)) {
        return false;
    }
    rows->blocks = epochs->channels.count;
    if (features->windows && !strchr(features->sets, ',') && strcmp(features->sets, "raw") != 0) {
        size_t windows = window_layout(features->windows, epochs->shortest, epochs->rate).count;
        rows->windows = rows->matrix.columns % (windows * rows->blocks) == 0 ? windows : 1;
    }
    find_layout(rows, epochs, features->sets);
    return true;
}

static bool store_band(struct source_rows *rows, size_t band, const struct covariances *covariances,
                       struct error *error)
{
    struct feature_matrix *matrix = &rows->matrix;
    size_t size = covariances->size;
    size_t triangle = tangent_space_columns(size);
    if (band == 0) {
        *matrix = (struct feature_matrix){NULL, covariances->count, rows->blocks * triangle};
        matrix->values = allocate(matrix->rows, matrix->columns * sizeof(float), error);
    }
    for (size_t trial = 0; matrix->values && trial < matrix->rows; trial++) {
        float *next = matrix->values + trial * matrix->columns + band * triangle;
        for (size_t i = 0; i < size; i++) {
            for (size_t j = i; j < size; j++) {
                *next++ = (float)CLAMP(covariances->matrices[trial][i * size + j], -1e30, 1e30);
            }
        }
    }
    return matrix->values != NULL;
}

static struct preprocessing band_preprocessing(const struct row_source *source, size_t band,
                                               const struct dataset *dataset)
{
    struct preprocessing preprocessing = source->preprocessing;
    if (source->band_count > 0) {
        double high = source->bands[band].high_hz;
        for (size_t i = 0; i < dataset->count; i++) {
            high = fmin(high, 0.45 * dataset->recordings[i].rate);
        }
        preprocessing.high_hz = high;
        preprocessing.low_hz = fmin(source->bands[band].low_hz, 0.75 * high);
    }
    return preprocessing;
}

static bool read_covariances(struct row_reader *reader, const struct row_source *source,
                             struct source_rows *rows, struct error *error)
{
    rows->blocks = MAX(source->band_count, 1);
    bool ok = true;
    for (size_t band = 0; ok && band < rows->blocks; band++) {
        struct preprocessing preprocessing = band_preprocessing(source, band, reader->dataset);
        struct covariances covariances = {0};
        ok = row_reader_epochs(reader, &preprocessing, error) &&
             covariances_estimate(&covariances, &reader->epochs, reader->threads, reader->progress,
                                  error) &&
             store_band(rows, band, &covariances, error);
        covariances_destroy(&covariances);
    }
    return ok;
}

bool row_source_read(struct row_reader *reader, const struct row_source *source,
                     struct source_rows *rows, struct error *error)
{
    *rows = (struct source_rows){.windows = 1};
    return (source->covariances ? read_covariances : read_features)(reader, source, rows, error);
}

void row_reader_release(struct row_reader *reader)
{
    epochs_destroy(&reader->epochs);
    reader->epochs = (struct epochs){0};
}
