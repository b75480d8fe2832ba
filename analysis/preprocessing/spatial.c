#include "analysis/preprocessing/spatial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/workers.h"
#include "eeg/montage.h"

enum { NEIGHBOURS = 4 };

void spatial_add(float *restrict to, const float *restrict from, float weight, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        to[i] += weight * from[i];
    }
}

int channel_position(const struct string_list *channels, const char *name)
{
    for (size_t i = 0; i < channels->count; i++) {
        if (text_equal_nocase(channels->items[i], name)) {
            return (int)i;
        }
    }
    return -1;
}

static bool subtract_mean(struct epochs *epochs, const struct string_list *names,
                          struct error *error)
{
    float *mean = allocate(epochs->longest, sizeof *mean, error);
    if (!mean) {
        return false;
    }
    for (size_t i = 0; i < epochs->count; i++) {
        float *samples = epochs->items[i].samples;
        size_t length = epochs->items[i].length;
        memset(mean, 0, length * sizeof *mean);
        for (size_t n = 0; n < names->count; n++) {
            size_t c = (size_t)channel_position(&epochs->channels, names->items[n]);
            spatial_add(mean, samples + c * length, 1 / (float)names->count, length);
        }
        for (size_t c = 0; c < epochs->channels.count; c++) {
            spatial_add(samples + c * length, mean, -1, length);
        }
    }
    free(mean);
    return true;
}

static bool reference_to(struct epochs *epochs, const struct string_list *names,
                         struct error *error)
{
    for (size_t n = 0; n < names->count; n++) {
        if (channel_position(&epochs->channels, names->items[n]) < 0) {
            return string_list_add(&epochs->warnings, error,
                                   "Kept the recorded reference, because there is no channel %s.",
                                   names->items[n]);
        }
    }
    if (epochs->channels.count < 2) {
        return string_list_add(&epochs->warnings, error,
                               "Kept the recorded reference, because there is only one channel.");
    }
    return subtract_mean(epochs, names, error);
}

bool spatial_reference(struct epochs *epochs, const char *reference, struct error *error)
{
    if (strcmp(reference, "average") == 0) {
        return reference_to(epochs, &epochs->channels, error);
    }
    struct string_list names = {0};
    bool ok =
        string_list_split(&names, reference, ',', error) && reference_to(epochs, &names, error);
    string_list_destroy(&names);
    return ok;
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
