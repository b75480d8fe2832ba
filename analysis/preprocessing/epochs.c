#include "analysis/preprocessing/epochs.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/preprocessing/bad_channels.h"
#include "analysis/preprocessing/blinks.h"
#include "analysis/preprocessing/epoch_cutter.h"
#include "analysis/preprocessing/resampler.h"
#include "analysis/preprocessing/spatial.h"
#include "base/memory.h"
#include "base/os/path.h"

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

/* Adds the channels that every recording has and that are not dropped. */
static bool add_shared_channels(struct epochs *epochs, const struct dataset *dataset,
                                const struct trial_set *trials, const struct string_list *dropped,
                                struct error *error)
{
    struct string_list unshared = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < trials->count; i = trials_recording_end(trials, i)) {
        const struct recording *recording = &dataset->recordings[trials->trials[i].recording];
        for (size_t c = 0; ok && c < recording->channel_count; c++) {
            const char *name = recording->channels[c].name;
            if (channel_position(&epochs->channels, name) < 0 &&
                channel_position(&unshared, name) < 0 && channel_position(dropped, name) < 0) {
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

static bool choose_channels(struct epochs *epochs, const struct dataset *dataset,
                            const struct trial_set *trials, const char *to_drop,
                            struct error *error)
{
    struct string_list dropped = {0};
    bool ok = (!to_drop || string_list_split(&dropped, to_drop, ',', error)) &&
              add_shared_channels(epochs, dataset, trials, &dropped, error);
    string_list_destroy(&dropped);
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

typedef bool recording_step(struct epochs *epochs, size_t first, size_t count, const char *name,
                            struct error *error);

static bool for_each_recording(recording_step *step, struct epochs *epochs,
                               const struct dataset *dataset, const struct trial_set *trials,
                               struct error *error)
{
    for (size_t i = 0; i < trials->count; i = trials_recording_end(trials, i)) {
        const char *path = dataset->recordings[trials->trials[i].recording].path;
        if (!step(epochs, i, trials_recording_end(trials, i) - i,
                  path ? path_name(path) : "the recording", error)) {
            return false;
        }
    }
    return true;
}

bool epochs_agree(struct epochs *epochs, const struct dataset *dataset,
                  const struct trial_set *trials, const struct preprocessing *preprocessing,
                  struct error *error)
{
    return choose_channels(epochs, dataset, trials, preprocessing->dropped, error) &&
           choose_rate(epochs, dataset, trials, preprocessing->highest_rate, error);
}

bool epochs_extract(struct epochs *epochs, const struct dataset *dataset,
                    const struct trial_set *trials, const struct preprocessing *preprocessing,
                    int threads, struct progress *progress, struct error *error)
{
    *epochs = (struct epochs){0};
    if (trials->count == 0) {
        return FAIL(error, "There are no trials. Choose a file with markers or labels.");
    }
    return epochs_agree(epochs, dataset, trials, preprocessing, error) &&
           allocate_epochs(epochs, dataset, trials, error) &&
           epochs_cut(epochs, dataset, trials, preprocessing, threads, progress, error) &&
           (!preprocessing->repair_bad_channels ||
            for_each_recording(bad_channels_repair, epochs, dataset, trials, error)) &&
           (!preprocessing->remove_blinks ||
            for_each_recording(blinks_remove, epochs, dataset, trials, error)) &&
           (!preprocessing->reference ||
            spatial_reference(epochs, preprocessing->reference, error)) &&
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
