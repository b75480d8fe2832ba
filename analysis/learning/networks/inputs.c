#include "analysis/learning/networks/inputs.h"

#include <string.h>

#include "base/memory.h"

/* In SDs. Beyond it lie only artefacts, one of which would swamp its batch's statistics. */
static const double largest_input = 10;

static double value_at(const double *channel, size_t i, const struct network_geometry *geometry)
{
    return geometry->differenced ? channel[i] - channel[i - (i > 0)] : channel[i];
}

bool inputs_measure(struct matrix *scaling, const struct matrix *rows,
                    const struct network_geometry *geometry, struct error *error)
{
    size_t period = geometry->period;
    struct matrix channel = {0};
    bool ok = matrix_unset(scaling, 2, geometry->channels * period, error) &&
              matrix_unset(&channel, rows->rows * geometry->length / period, period, error);
    for (size_t c = 0; ok && c < geometry->channels; c++) {
        for (size_t i = 0; i < rows->rows; i++) {
            const double *values = matrix_row(rows, i) + c * geometry->length;
            for (size_t t = 0; t < geometry->length; t++) {
                channel.values[i * geometry->length + t] = value_at(values, t, geometry);
            }
        }
        struct matrix found[2] = {{0}};
        ok = measure_columns(&found[0], &found[1], &channel, error);
        for (size_t i = 0; i < 2; i++) {
            if (ok) {
                memcpy(matrix_row(scaling, i) + c * period, found[i].values,
                       period * sizeof(double));
            }
            matrix_destroy(&found[i]);
        }
    }
    matrix_destroy(&channel);
    return ok;
}

void inputs_scale(float *inputs, const double *row, const struct matrix *scaling,
                  const struct network_geometry *geometry)
{
    for (size_t c = 0; c < geometry->channels; c++) {
        const double *means = matrix_row(scaling, 0) + c * geometry->period;
        const double *factors = matrix_row(scaling, 1) + c * geometry->period;
        for (size_t i = 0, kind = 0; i < geometry->length; i++) {
            double scaled =
                (value_at(row + c * geometry->length, i, geometry) - means[kind]) * factors[kind];
            inputs[i * geometry->channels + c] =
                (float)CLAMP(scaled, -largest_input, largest_input);
            kind = kind + 1 == geometry->period ? 0 : kind + 1;
        }
    }
}
