#include "analysis/evaluation/repairs.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/preprocessing/bad_channels.h"
#include "analysis/preprocessing/blinks.h"
#include "analysis/preprocessing/spatial.h"
#include "base/memory.h"
#include "base/os/bytes.h"

/* Copies the epochs, and adds one that is an identity matrix. It is too small to sway what is
 * found, and comes out of the repairs as their weights. */
static bool copy_with_probe(struct epochs *copy, const struct epochs *epochs, struct error *error)
{
    size_t channels = epochs->channels.count;
    size_t total = channels;
    for (size_t i = 0; i < epochs->count; i++) {
        total += epochs->items[i].length;
    }
    copy->items = allocate(epochs->count + 1, sizeof *copy->items, error);
    float *next = copy->storage = allocate(total, channels * sizeof(float), error);
    if (!copy->items || !next) {
        return false;
    }
    for (size_t i = 0; i < epochs->count; i++) {
        size_t length = epochs->items[i].length;
        copy->items[i] = (struct epoch){next, length};
        next = put_bytes(next, epochs->items[i].samples, channels * length * sizeof *next);
    }
    for (size_t c = 0; c < channels; c++) {
        next[c * channels + c] = 1;
    }
    copy->items[epochs->count] = (struct epoch){next, channels};
    copy->count = epochs->count + 1;
    copy->longest = MAX(epochs->longest, channels);
    return string_list_extend(&copy->channels, &epochs->channels, error);
}

bool repairs_learn(struct matrix *repairs, struct epochs *epochs, const struct preprocessing *asked,
                   struct error *error)
{
    static const char name[] = "the training trials";
    size_t channels = epochs->channels.count;
    struct epochs copy = {0};
    bool ok =
        copy_with_probe(&copy, epochs, error) &&
        (!asked->repair_bad_channels || bad_channels_repair(&copy, 0, copy.count, name, error)) &&
        (!asked->remove_blinks || blinks_remove(&copy, 0, copy.count, name, error)) &&
        string_list_extend(&epochs->warnings, &copy.warnings, error) &&
        string_list_add(&epochs->warnings, error,
                        "The model keeps the bad channels and blinks found in these trials, and "
                        "does not look for them again.") &&
        matrix_zeros(repairs, channels, channels, error);
    for (size_t i = 0; ok && i < channels * channels; i++) {
        repairs->values[i] = copy.items[epochs->count].samples[i];
    }
    epochs_destroy(&copy);
    return ok;
}

bool repairs_apply(const struct matrix *repairs, struct epochs *epochs, struct error *error)
{
    size_t channels = epochs->channels.count;
    if (!matrix_has_shape(repairs, channels, channels)) {
        return FAIL(error, "The model's repairs do not fit its channels. Train it again.");
    }
    float *copy = allocate(channels, epochs->longest * sizeof *copy, error);
    if (!copy) {
        return false;
    }
    for (size_t e = 0; e < epochs->count; e++) {
        float *samples = epochs->items[e].samples;
        size_t length = epochs->items[e].length;
        memcpy(copy, samples, channels * length * sizeof *copy);
        memset(samples, 0, channels * length * sizeof *copy);
        for (size_t i = 0; i < channels * channels; i++) {
            spatial_add(samples + i / channels * length, copy + i % channels * length,
                        (float)repairs->values[i], length);
        }
    }
    free(copy);
    return true;
}
