#include "analysis/preprocessing/bad_channels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/spatial.h"
#include "base/memory.h"
#include "base/os/libc.h"

enum { LEGENDRE_TERMS = 50, FEWEST_SOURCES = 4 };

static const double noisy_above = 5;
static const double flat_below = 0.05;
static const double spline_smoothing = 1e-5;

/* Perrin's g, of stiffness 4. */
static double spline_kernel(double cosine)
{
    double before = 1;
    double legendre = cosine;
    double sum = 0;
    for (int n = 1; n <= LEGENDRE_TERMS; n++) {
        sum += (2 * n + 1) * legendre / pow(n * (n + 1), 4);
        double next = ((2 * n + 1) * cosine * legendre - n * before) / (n + 1);
        before = legendre;
        legendre = next;
    }
    return sum / (4 * M_PI);
}

bool spline_weights(double *weights, const struct electrode *sources, size_t count,
                    const struct electrode *target, struct error *error)
{
    size_t size = count + 1; /* the last row makes the weights sum to 1 */
    double *system = allocate(size + 1, size * sizeof *system, error);
    lapack_int *pivots = allocate(size, sizeof *pivots, error);
    bool ok = system && pivots;
    if (ok) {
        double *solution = system + size * size;
        for (size_t i = 0; i < count; i++) {
            for (size_t j = 0; j < count; j++) {
                system[i * size + j] = spline_kernel(electrode_cosine(&sources[i], &sources[j]));
            }
            system[i * size + i] += spline_smoothing;
            system[i * size + count] = system[count * size + i] = 1;
            solution[i] = spline_kernel(electrode_cosine(&sources[i], target));
        }
        solution[count] = 1;
        int n = (int)size;
        ok = LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 1, system, n, pivots, solution, n) == 0 ||
             FAIL(error, "A bad channel cannot be interpolated. Leave it out with --channels.");
        memcpy(weights, solution, count * sizeof *weights);
    }
    free(system);
    free(pivots);
    return ok;
}

struct survey {
    struct epoch *epochs;
    size_t epoch_count;
    double *deviations; /* each channel's median over the epochs */
    double typical;     /* the median of those */
    /* The good channels that have a position. */
    size_t *sources;
    struct electrode *positions;
    size_t source_count;
    double *scratch;
};

/* "flat", "noisy" or NULL. */
static const char *fault_of(const struct survey *survey, size_t channel)
{
    if (survey->deviations[channel] < flat_below * survey->typical) {
        return "flat";
    }
    bool noisy = survey->typical > 0 && survey->deviations[channel] > noisy_above * survey->typical;
    return noisy ? "noisy" : NULL;
}

static void take_survey(struct survey *survey, const struct string_list *channels)
{
    for (size_t c = 0; c < channels->count; c++) {
        for (size_t i = 0; i < survey->epoch_count; i++) {
            const struct epoch *epoch = &survey->epochs[i];
            survey->scratch[i] =
                signal_deviation(epoch->samples + c * epoch->length, epoch->length);
        }
        survey->deviations[c] = sorted_median(survey->scratch, survey->epoch_count);
    }
    memcpy(survey->scratch, survey->deviations, channels->count * sizeof(double));
    survey->typical = sorted_median(survey->scratch, channels->count);
    for (size_t c = 0; c < channels->count; c++) {
        if (!fault_of(survey, c) &&
            montage_find(channels->items[c], &survey->positions[survey->source_count])) {
            survey->sources[survey->source_count++] = c;
        }
    }
}

static bool interpolate(const struct survey *survey, size_t channel,
                        const struct electrode *position, struct error *error)
{
    double *weights = survey->scratch;
    if (!spline_weights(weights, survey->positions, survey->source_count, position, error)) {
        return false;
    }
    for (size_t i = 0; i < survey->epoch_count; i++) {
        float *samples = survey->epochs[i].samples;
        size_t length = survey->epochs[i].length;
        memset(samples + channel * length, 0, length * sizeof *samples);
        for (size_t s = 0; s < survey->source_count; s++) {
            spatial_add(samples + channel * length, samples + survey->sources[s] * length,
                        (float)weights[s], length);
        }
    }
    return true;
}

bool bad_channels_repair(struct epochs *epochs, size_t first, size_t count, const char *name,
                         struct error *error)
{
    size_t channels = epochs->channels.count;
    struct survey survey = {
        .epochs = epochs->items + first,
        .epoch_count = count,
        .deviations = allocate(channels, sizeof(double), error),
        .sources = allocate(channels, sizeof(size_t), error),
        .positions = allocate(channels, sizeof(struct electrode), error),
        .scratch = allocate(MAX(channels, count), sizeof(double), error),
    };
    bool ok = survey.deviations && survey.sources && survey.positions && survey.scratch;
    if (ok) {
        take_survey(&survey, &epochs->channels);
    }
    for (size_t c = 0; ok && c < channels; c++) {
        const char *channel = epochs->channels.items[c];
        const char *fault = fault_of(&survey, c);
        struct electrode position;
        bool can = survey.source_count >= FEWEST_SOURCES && montage_find(channel, &position);
        ok = !fault ||
             ((!can || interpolate(&survey, c, &position, error)) &&
              string_list_add(&epochs->warnings, error, "%s is %s in %s, %s.", channel, fault, name,
                              can ? "and was interpolated from the other channels"
                                  : "but too few positions are known to interpolate it"));
    }
    free(survey.deviations);
    free(survey.sources);
    free(survey.positions);
    free(survey.scratch);
    return ok;
}
