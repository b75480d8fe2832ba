#include "analysis/signal/epochs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "analysis/signal/bad_channels.h"
#include "analysis/signal/epoch_cutter.h"
#include "analysis/signal/resampler.h"
#include "analysis/signal/spatial.h"
#include "base/memory.h"
#include "base/platform.h"

static bool is_listed(const struct string_list *names, const char *name)
{
    for (size_t i = 0; i < names->count; i++) {
        if (strcasecmp(names->items[i], name) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_in_all(const struct dataset *dataset, const struct trial_set *trials,
                      const char *name)
{
    for (size_t i = 0; i < trials->count; i = trials_recording_end(trials, i)) {
        if (recording_find_channel(&dataset->recordings[trials->trials[i].recording], name) < 0) {
            return false;
        }
    }
    return true;
}

/* Adds the channels that every recording has and neither list names. */
static bool add_shared_channels(struct epochs *epochs, const struct dataset *dataset,
                                const struct trial_set *trials, const struct string_list *dropped,
                                const struct string_list *references, struct error *error)
{
    struct string_list unshared = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < trials->count; i = trials_recording_end(trials, i)) {
        const struct recording *recording = &dataset->recordings[trials->trials[i].recording];
        for (size_t c = 0; ok && c < recording->channel_count; c++) {
            const char *name = recording->channels[c].name;
            if (!is_listed(&epochs->channels, name) && !is_listed(&unshared, name) &&
                !is_listed(dropped, name) && !is_listed(references, name)) {
                bool shared = is_in_all(dataset, trials, name);
                ok = string_list_add(shared ? &epochs->channels : &unshared, error, "%s", name);
            }
        }
    }
    char names[256];
    if (ok && epochs->channels.count == 0) {
        ok = unshared.count > 0
                 ? FAIL(error, "The recordings have no channel in common. Use them one at a time.")
                 : FAIL(error, "The preprocessing drops every channel. Choose other channels.");
    } else if (ok && unshared.count > 0) {
        ok = string_list_add(&epochs->warnings, error,
                             "Left out the channels that some recordings lack: %s.",
                             string_list_join(&unshared, names, sizeof names));
    }
    string_list_destroy(&unshared);
    return ok;
}

static bool is_average(const char *reference)
{
    return reference && strcmp(reference, "average") == 0;
}

/* Reference channels go last, so that they can be dropped later without moving the rest. */
static bool choose_channels(struct epochs *epochs, const struct dataset *dataset,
                            const struct trial_set *trials, const struct preprocessing *asked,
                            size_t *reference_count, struct error *error)
{
    struct string_list dropped = {0};
    struct string_list references = {0};
    bool ok = (!asked->dropped || string_list_split(&dropped, asked->dropped, ',', error)) &&
              (!asked->reference || is_average(asked->reference) ||
               string_list_split(&references, asked->reference, ',', error));
    for (size_t i = 0; ok && i < references.count; i++) {
        if (!is_in_all(dataset, trials, references.items[i])) {
            ok = string_list_add(&epochs->warnings, error,
                                 "Kept the recorded reference, because there is no channel %s.",
                                 references.items[i]);
            string_list_destroy(&references);
        }
    }
    ok = ok && add_shared_channels(epochs, dataset, trials, &dropped, &references, error);
    for (size_t i = 0; ok && i < references.count; i++) {
        ok = string_list_add(&epochs->channels, error, "%s", references.items[i]);
    }
    *reference_count = references.count;
    string_list_destroy(&dropped);
    string_list_destroy(&references);
    return ok;
}

static bool choose_rate(struct epochs *epochs, const struct dataset *dataset,
                        const struct trial_set *trials, double limit, struct error *error)
{
    double slowest = INFINITY;
    double fastest = 0;
    for (size_t i = 0; i < trials->count; i = trials_recording_end(trials, i)) {
        double rate = dataset->recordings[trials->trials[i].recording].rate;
        slowest = MIN(slowest, rate);
        fastest = MAX(fastest, rate);
    }
    epochs->rate = limit > 0 ? MIN(limit, slowest) : slowest;
    return slowest == fastest ||
           string_list_add(&epochs->warnings, error,
                           "The recordings' rates run from %g to %g Hz; all are taken at %g Hz.",
                           slowest, fastest, epochs->rate);
}

static bool allocate_epochs(struct epochs *epochs, const struct dataset *dataset,
                            const struct trial_set *trials, struct error *error)
{
    epochs->items = allocate(trials->count, sizeof *epochs->items, error);
    if (!epochs->items) {
        return false;
    }
    epochs->count = trials->count;
    epochs->shortest = SIZE_MAX;
    size_t total = 0;
    for (size_t i = 0; i < trials->count; i++) {
        double rate = dataset->recordings[trials->trials[i].recording].rate;
        size_t recorded = (size_t)trials->trials[i].span.length;
        size_t length = resampled_length(recorded, rate, epochs->rate);
        epochs->items[i] = (struct epoch){NULL, length, (double)recorded / rate};
        epochs->shortest = MIN(epochs->shortest, length);
        epochs->longest = MAX(epochs->longest, length);
        total += length;
    }
    epochs->storage = allocate(total, epochs->channels.count * sizeof(float), error);
    float *next = epochs->storage;
    for (size_t i = 0; next && i < epochs->count; i++) {
        epochs->items[i].samples = next;
        next += epochs->items[i].length * epochs->channels.count;
    }
    return epochs->storage != NULL;
}

static bool repair_recordings(struct epochs *epochs, const struct dataset *dataset,
                              const struct trial_set *trials, struct error *error)
{
    for (size_t i = 0; i < trials->count; i = trials_recording_end(trials, i)) {
        const char *path = dataset->recordings[trials->trials[i].recording].path;
        if (!bad_channels_repair(epochs, i, trials_recording_end(trials, i) - i,
                                 path ? path_name(path) : "the recording", error)) {
            return false;
        }
    }
    return true;
}

bool epochs_extract(struct epochs *epochs, const struct dataset *dataset,
                    const struct trial_set *trials, const struct preprocessing *preprocessing,
                    int threads, struct progress *progress, struct error *error)
{
    *epochs = (struct epochs){0};
    if (trials->count == 0) {
        return FAIL(error, "There are no trials. Choose a file with markers or labels.");
    }
    size_t references;
    return choose_channels(epochs, dataset, trials, preprocessing, &references, error) &&
           choose_rate(epochs, dataset, trials, preprocessing->highest_rate, error) &&
           allocate_epochs(epochs, dataset, trials, error) &&
           epochs_cut(epochs, dataset, trials, preprocessing, threads, progress, error) &&
           (!preprocessing->repair_bad_channels ||
            repair_recordings(epochs, dataset, trials, error)) &&
           (!is_average(preprocessing->reference) || spatial_average_reference(epochs, error)) &&
           (references == 0 || spatial_reference_to_last(epochs, references, error)) &&
           (!preprocessing->laplacian || spatial_laplacian(epochs, threads, error));
}

void epochs_destroy(struct epochs *epochs)
{
    free(epochs->items);
    free(epochs->storage);
    string_list_destroy(&epochs->channels);
    string_list_destroy(&epochs->warnings);
    *epochs = (struct epochs){0};
}
