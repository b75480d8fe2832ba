#include "analysis/preprocessing/preprocessing.h"

#include <string.h>

#include "base/memory.h"

static const struct preprocessing no_preprocessing = {0};

const struct preprocessing shishkin_preprocessing = {
    .low_hz = 1, .repair_bad_channels = true, .remove_blinks = true, .baseline_seconds = 0.2};

const struct preprocessing cooney_preprocessing = {.low_hz = 1, .high_hz = 50, .laplacian = true};

const struct preprocessing clayton_preprocessing = {.centre = true, .highest_rate = 256};

const struct preprocessing alsaleh_preprocessing = {.low_hz = 0.5,
                                                    .high_hz = 50,
                                                    .dropped = "AF3,AF4",
                                                    .reference = "F7,F8",
                                                    .baseline_seconds = 0.2};

const struct preprocessing *preprocessing_find(const char *name, struct error *error)
{
    static const struct {
        const char *name;
        const struct preprocessing *preprocessing;
    } table[] = {
        {"none", &no_preprocessing},         {"shishkin", &shishkin_preprocessing},
        {"cooney", &cooney_preprocessing},   {"clayton", &clayton_preprocessing},
        {"alsaleh", &alsaleh_preprocessing},
    };
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (strcmp(name, table[i].name) == 0) {
            return table[i].preprocessing;
        }
    }
    error_set(error, ERROR_USAGE,
              "There is no preprocessing called '%s'. Choose from: none, shishkin, cooney, "
              "clayton, alsaleh.",
              name);
    return NULL;
}
