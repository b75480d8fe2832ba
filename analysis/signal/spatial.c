#include "analysis/signal/spatial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/workers.h"
#include "eeg/montage.h"

enum { NEIGHBOURS = 4 };

void spatial_add(float *restrict to, const float *restrict from, float weight, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        to[i] += weight * from[i];
    }
}

/* Subtracts the mean of the last `count` channels from every channel. */
static bool subtract_mean(struct epochs *epochs, size_t count, struct error *error)
{
    size_t channels = epochs->channels.count;
    float *mean = allocate(epochs->longest, sizeof *mean, error);
    for (size_t i = 0; mean && i < epochs->count; i++) {
        float *samples = epochs->items[i].samples;
        size_t length = epochs->items[i].length;
        memset(mean, 0, length * sizeof *mean);
        for (size_t c = channels - count; c < channels; c++) {
            spatial_add(mean, samples + c * length, 1 / (float)count, length);
        }
        for (size_t c = 0; c < channels; c++) {
            spatial_add(samples + c * length, mean, -1, length);
        }
    }
    bool ok = mean != NULL;
    free(mean);
    return ok;
}

bool spatial_average_reference(struct epochs *epochs, struct error *error)
{
    if (epochs->channels.count < 2) {
        return string_list_add(&epochs->warnings, error,
                               "Kept the recorded reference, because there is only one channel.");
    }
    return subtract_mean(epochs, epochs->channels.count, error);
}

bool spatial_reference_to_last(struct epochs *epochs, size_t count, struct error *error)
{
    if (!subtract_mean(epochs, count, error)) {
        return false;
    }
    while (count-- > 0) {
        free(epochs->channels.items[--epochs->channels.count]);
    }
    return true;
}

/* Turns a channel's angles to the others, infinite where unknown, into weights. Returns how many
 * neighbours it has. */
static size_t weigh_neighbours(double *row, size_t channels)
{
    const double tie = 1e-9; /* radians */
    size_t neighbours = 0;
    double reach = -1;
    while (neighbours < NEIGHBOURS) {
        double next = INFINITY;
        for (size_t c = 0; c < channels; c++) {
            next = row[c] > reach ? MIN(next, row[c]) : next;
        }
        if (isinf(next)) {
            break;
        }
        reach = next + tie;
        neighbours = 0;
        for (size_t c = 0; c < channels; c++) {
            neighbours += row[c] <= reach;
        }
    }
    for (size_t c = 0; c < channels; c++) {
        row[c] = row[c] <= reach ? -1 / (double)neighbours : 0;
    }
    return neighbours;
}

static bool design_laplacian(double *weights, struct epochs *epochs, struct error *error)
{
    const struct string_list *names = &epochs->channels;
    struct string_list alone = {0};
    bool ok = true;
    for (size_t c = 0; ok && c < names->count; c++) {
        double *row = weights + c * names->count;
        struct electrode here;
        bool placed = montage_find(names->items[c], &here);
        for (size_t other = 0; other < names->count; other++) {
            struct electrode there;
            bool known = placed && other != c && montage_find(names->items[other], &there);
            row[other] = known ? acos(electrode_cosine(&here, &there)) : INFINITY;
        }
        ok = weigh_neighbours(row, names->count) > 0 ||
             string_list_add(&alone, error, "%s", names->items[c]);
    }
    char list[256];
    ok = ok && (alone.count == 0 ||
                string_list_add(&epochs->warnings, error,
                                "The Laplacian leaves out channels with no known neighbours: %s.",
                                string_list_join(&alone, list, sizeof list)));
    string_list_destroy(&alone);
    return ok;
}

struct laplacian {
    const struct epochs *epochs;
    double *weights; /* channels × channels, of what is added to each */
    float *copies;   /* one longest epoch a worker */
};

static bool apply_laplacian(void *context, size_t index, int worker, struct error *error)
{
    (void)error;
    const struct laplacian *laplacian = context;
    const struct epoch *epoch = &laplacian->epochs->items[index];
    size_t channels = laplacian->epochs->channels.count;
    float *copy = laplacian->copies + (size_t)worker * channels * laplacian->epochs->longest;
    memcpy(copy, epoch->samples, channels * epoch->length * sizeof *copy);
    for (size_t i = 0; i < channels * channels; i++) {
        if (laplacian->weights[i] != 0) {
            spatial_add(epoch->samples + i / channels * epoch->length,
                        copy + i % channels * epoch->length, (float)laplacian->weights[i],
                        epoch->length);
        }
    }
    return true;
}

bool spatial_laplacian(struct epochs *epochs, int threads, struct error *error)
{
    size_t channels = epochs->channels.count;
    struct laplacian laplacian = {epochs, allocate(channels * channels, sizeof(double), error),
                                  allocate((size_t)workers_count(threads) * channels,
                                           epochs->longest * sizeof(float), error)};
    bool ok = laplacian.weights && laplacian.copies &&
              design_laplacian(laplacian.weights, epochs, error) &&
              workers_run(threads, epochs->count, apply_laplacian, &laplacian, error);
    free(laplacian.weights);
    free(laplacian.copies);
    return ok;
}
