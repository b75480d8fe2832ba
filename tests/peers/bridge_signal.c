/* Sotto's signal and feature code on plain arrays, for signal_bridge.py. */
#include <stdlib.h>
#include <string.h>

#include "analysis/features/covariance.h"
#include "analysis/features/features.h"
#include "analysis/numerics/spectrum.h"
#include "analysis/preprocessing/bad_channels.h"
#include "analysis/preprocessing/filter.h"
#include "base/memory.h"
#include "base/text.h"
#include "eeg/montage.h"

static struct error error;

const char *bridge_message(void)
{
    return error.message;
}

bool bridge_filter(double *samples, size_t count, double rate, size_t order, double low_hz,
                   double high_hz, double notch_hz, bool causal)
{
    struct filter filter = {0};
    if ((order > 0 &&
         !filter_add_butterworth(&filter, (int)order, low_hz, high_hz, rate, &error)) ||
        (notch_hz > 0 && !filter_add_notch(&filter, notch_hz, 30, rate, &error))) {
        return false;
    }
    struct filter_state state = {0};
    for (size_t i = 0; causal && i < count; i++) {
        samples[i] = filter_step(&filter, &state, samples[i]);
    }
    if (!causal) {
        filter_zero_phase(&filter, samples, count);
    }
    return true;
}

bool bridge_welch(double *power, const float *samples, size_t count, size_t segment, double rate)
{
    struct welch welch;
    bool ok = welch_init(&welch, segment, rate, &error);
    if (ok) {
        welch_run(&welch, samples, count);
        memcpy(power, welch.power, welch.bins * sizeof *power);
    }
    welch_destroy(&welch);
    return ok;
}

bool bridge_electrode(struct electrode *electrode, const char *name)
{
    return montage_find(name, electrode) || FAIL(&error, "no electrode %s", name);
}

/* `recording` is channels × count. Writes trials × channels × length, and those three sizes. */
bool bridge_epochs(float *out, size_t *shape, const float *recording, size_t count, double rate,
                   const char *channels, const int64_t *starts, size_t trial_count, size_t length,
                   const char *preprocessing)
{
    struct string_list names = {0};
    struct recording one = {.rate = rate};
    struct trial_set set = {allocate(trial_count, sizeof *set.trials, &error), trial_count};
    struct epochs epochs = {0};
    const struct cleaning_steps *steps = preprocessing_find(preprocessing, &error);
    bool ok = steps && set.trials && string_list_split(&names, channels, ',', &error) &&
              recording_allocate(&one, names.count, count, &error);
    for (size_t c = 0; ok && c < names.count; c++) {
        text_copy(one.channels[c].name, CHANNEL_NAME_SIZE, names.items[c]);
        memcpy(one.channels[c].samples, recording + c * count, count * sizeof *recording);
    }
    for (size_t i = 0; ok && i < trial_count; i++) {
        set.trials[i].span = (struct span){starts[i], (int64_t)length};
    }
    ok = ok &&
         epochs_extract(&epochs, &(struct epoch_request){&(struct dataset){&one, 1}, &set, steps},
                        &error);
    size_t cells = epochs.channels.count * epochs.longest;
    for (size_t i = 0; ok && i < trial_count; i++) {
        memcpy(out + i * cells, epochs.items[i].samples, cells * sizeof *out);
    }
    memcpy(shape, (size_t[]){epochs.count, epochs.channels.count, epochs.longest},
           3 * sizeof *shape);
    epochs_destroy(&epochs);
    trial_set_destroy(&set);
    recording_destroy(&one);
    string_list_destroy(&names);
    return ok;
}

/* Epochs that point into `samples`, whose shape is trials × channels × length. */
static bool wrap(struct epochs *epochs, float *samples, const size_t *shape, double rate)
{
    *epochs = (struct epochs){allocate(shape[0], sizeof *epochs->items, &error), shape[0], shape[2],
                              shape[2], rate};
    bool ok = epochs->items != NULL;
    for (size_t i = 0; ok && i < shape[0]; i++) {
        epochs->items[i] =
            (struct epoch){samples + i * shape[1] * shape[2], shape[2], (double)shape[2] / rate};
    }
    for (size_t c = 0; ok && c < shape[1]; c++) {
        ok = string_list_add(&epochs->channels, &error, "%zu", c);
    }
    return ok;
}

/* On one thread. The matrix stays valid until the next call. */
bool bridge_features(const float **values, size_t *columns, float *samples, const size_t *shape,
                     double rate, const char *sets, const char *windows, size_t mel_filters,
                     bool relative_energy)
{
    static struct feature_matrix matrix;
    feature_matrix_destroy(&matrix);
    struct window_scheme scheme;
    struct feature_settings settings = {sets, &scheme, NULL, (int)mel_filters, relative_energy};
    struct epochs epochs;
    bool ok = wrap(&epochs, samples, shape, rate) &&
              window_scheme_parse(&scheme, windows, &error) &&
              features_extract(&matrix, &epochs, &settings, 1, NULL, &error);
    *values = matrix.values;
    *columns = matrix.columns;
    epochs_destroy(&epochs);
    return ok;
}

bool bridge_covariances(double *out, float *samples, const size_t *shape)
{
    struct epochs epochs;
    struct matrix all = {0};
    bool ok =
        wrap(&epochs, samples, shape, 1) && covariances_estimate(&all, &epochs, 1, NULL, &error);
    size_t size = triangle_side(all.columns);
    for (size_t i = 0; ok && i < all.rows; i++) {
        triangle_unpack(out + i * size * size, matrix_row(&all, i), size);
    }
    matrix_destroy(&all);
    epochs_destroy(&epochs);
    return ok;
}

/* Fits on the first `training` matrices and transforms all: CSP with labels, else tangent space. */
bool bridge_fitted(float *out, size_t columns, const double *matrices, size_t count, size_t size,
                   size_t training, const int *labels, size_t class_count)
{
    struct matrix all;
    bool ok = matrix_unset(&all, count, triangle_length(size), &error);
    double *cell = all.values;
    for (size_t i = 0; ok && i < count; i++) {
        for (size_t row = 0; row < size; row++) {
            for (size_t column = row; column < size; column++) {
                *cell++ = matrices[(i * size + row) * size + column];
            }
        }
    }
    struct matrix first = {all.values, training, all.columns};
    struct matrix fitted = {0};
    struct matrix features = {0};
    if (labels) {
        ok = ok && csp_fit(&fitted, columns, &first, labels, class_count, &error) &&
             csp_apply(&features, &fitted, &all, &error);
    } else {
        ok = ok && tangent_space_fit(&fitted, &first, 1, NULL, &error) &&
             tangent_space_apply(&features, &fitted, &all, &error);
    }
    for (size_t i = 0; ok && i < count * features.columns; i++) {
        out[i / features.columns * columns + i % features.columns] = (float)features.values[i];
    }
    matrix_destroy(&features);
    matrix_destroy(&fitted);
    matrix_destroy(&all);
    return ok;
}
