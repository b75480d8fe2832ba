#include "analysis/preprocessing/mixing.h"

#include <stdlib.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/bad_channels.h"
#include "analysis/preprocessing/spatial.h"
#include "base/memory.h"
#include "base/text.h"

enum { BLOCK = 1024, FEWEST_SOURCES = 4 };

/* Sets the first `rows` channels to `matrix` × all of them. The means are mixed apart, or else
 * kept, so that an electrode's offset costs no precision. */
static bool mix(struct recording *recording, const float *matrix, size_t rows, bool keep_means,
                struct error *error)
{
    size_t channels = recording->channel_count;
    float *in = allocate(channels, 2 * (BLOCK + 1) * sizeof *in, error);
    if (!in) {
        return false;
    }
    float *out = in + channels * BLOCK;
    float *means = out + channels * BLOCK;
    float *levels = means + channels;
    for (size_t c = 0; c < channels; c++) {
        means[c] = (float)signal_mean(recording->channels[c].samples, recording->sample_count);
    }
    for (size_t c = 0; c < rows; c++) {
        levels[c] = keep_means
                        ? means[c]
                        : (float)cblas_dsdot((int)channels, matrix + c * channels, 1, means, 1);
    }
    for (size_t start = 0; start < recording->sample_count; start += BLOCK) {
        size_t length = MIN(BLOCK, recording->sample_count - start);
        for (size_t c = 0; c < channels; c++) {
            for (size_t i = 0; i < length; i++) {
                in[c * BLOCK + i] = recording->channels[c].samples[start + i] - means[c];
            }
        }
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)rows, (int)length,
                    (int)channels, 1, matrix, (int)channels, in, BLOCK, 0, out, BLOCK);
        for (size_t c = 0; c < rows; c++) {
            for (size_t i = 0; i < length; i++) {
                recording->channels[c].samples[start + i] = out[c * BLOCK + i] + levels[c];
            }
        }
    }
    free(in);
    return true;
}

bool mixing_remove_components(struct recording *recording, const struct components *components,
                              struct error *error)
{
    const struct string_list *names = &components->channels;
    size_t channels = recording->channel_count;
    size_t *places = allocate(names->count, sizeof *places, error);
    float *matrix = allocate(channels * channels, sizeof *matrix, error);
    bool ok = places && matrix;
    const char *missing = NULL;
    for (size_t c = 0; ok && c < names->count; c++) {
        int place = recording_find_channel(recording, names->items[c]);
        missing = place < 0 ? names->items[c] : missing;
        places[c] = (size_t)place;
    }
    if (ok && missing) {
        ok = FAIL(error,
                  "The review removes components that were found with the channel %s. Include it "
                  "in --channels, or find the components again.",
                  missing);
    }
    for (size_t c = 0; ok && c < channels; c++) {
        matrix[c * channels + c] = 1;
    }
    for (size_t k = 0; ok && k < components->count; k++) {
        const double *pattern = components->patterns + k * names->count;
        const double *filter = components->filters + k * names->count;
        for (size_t to = 0; components->removed[k] && to < names->count; to++) {
            for (size_t from = 0; from < names->count; from++) {
                matrix[places[to] * channels + places[from]] -= (float)(pattern[to] * filter[from]);
            }
        }
    }
    ok = ok && mix(recording, matrix, channels, true, error);
    free(places);
    free(matrix);
    return ok;
}

/* The mixing matrix is built as one epoch, whose channels are rows of weights, so that the steps
 * in spatial.h serve here too. */
struct design {
    struct recording *recording;
    const struct review *review;
    struct epochs rows;
    struct electrode *positions; /* of the good channels that have one */
    size_t *sources;
    size_t source_count;
    double *weights;
};

static bool add_row(struct design *design, size_t channel, struct error *error)
{
    const char *name = design->recording->channels[channel].name;
    float *row = design->rows.storage + design->rows.channels.count * design->rows.longest;
    struct electrode target;
    if (!review_is_bad(design->review, name)) {
        row[channel] = 1;
    } else if (design->source_count < FEWEST_SOURCES || !montage_find(name, &target)) {
        return string_list_add(&design->rows.warnings, error,
                               "Dropped the bad channel %s: too few positions are known to "
                               "interpolate it.",
                               name);
    } else if (spline_weights(design->weights, design->positions, design->source_count, &target,
                              error)) {
        for (size_t s = 0; s < design->source_count; s++) {
            row[design->sources[s]] = (float)design->weights[s];
        }
    } else {
        return false;
    }
    return string_list_add(&design->rows.channels, error, "%s", name);
}

static bool add_rows(struct design *design, struct error *error)
{
    const struct recording *recording = design->recording;
    for (size_t c = 0; c < recording->channel_count; c++) {
        const char *name = recording->channels[c].name;
        if (!review_is_bad(design->review, name) &&
            montage_find(name, &design->positions[design->source_count])) {
            design->sources[design->source_count++] = c;
        }
    }
    bool ok = true;
    for (size_t c = 0; ok && c < recording->channel_count; c++) {
        ok = add_row(design, c, error);
    }
    return ok && (design->rows.channels.count > 0 ||
                  FAIL(error, "Every channel is marked bad. Mark at least one good again."));
}

static void keep_channels(struct recording *recording, const struct string_list *names)
{
    while (recording->channel_count > names->count) {
        free(recording->channels[--recording->channel_count].samples);
    }
    for (size_t c = 0; c < names->count; c++) {
        text_copy(recording->channels[c].name, CHANNEL_NAME_SIZE, names->items[c]);
    }
}

bool mixing_repair_and_refer(struct recording *recording, const struct review *review,
                             struct error *error)
{
    size_t channels = recording->channel_count;
    struct epoch matrix = {allocate(channels * channels, sizeof(float), error), channels};
    struct design design = {
        recording,
        review,
        {&matrix, 1, channels, channels, .storage = matrix.samples},
        .positions = allocate(channels, sizeof(struct electrode), error),
        .sources = allocate(channels, sizeof(size_t), error),
        .weights = allocate(channels, sizeof(double), error),
    };
    const char *reference = review->steps.reference;
    struct epochs *rows = &design.rows;
    bool ok = matrix.samples && design.positions && design.sources && design.weights &&
              add_rows(&design, error) &&
              (!*reference || spatial_reference(rows, reference, error)) &&
              (!review->steps.laplacian || spatial_laplacian(rows, 1, error)) &&
              string_list_extend(&recording->warnings, &rows->warnings, error) &&
              mix(recording, matrix.samples, rows->channels.count, false, error);
    if (ok) {
        keep_channels(recording, &rows->channels);
    }
    rows->items = NULL;
    epochs_destroy(rows);
    free(design.positions);
    free(design.sources);
    free(design.weights);
    return ok;
}
