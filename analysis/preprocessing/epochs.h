/* The cleaned samples of each trial, at one rate and with one list of channels. */
#pragma once

#include "analysis/preprocessing/preprocessing.h"
#include "base/progress.h"
#include "eeg/trials.h"

struct epoch {
    float *samples; /* µV: channel c starts at samples + c × length */
    size_t length;
    double seconds; /* as recorded */
};

/* Holds no labels: epoch i is trial i of the set. A zeroed struct is empty. */
struct epochs {
    struct epoch *items;
    size_t count;
    size_t shortest, longest; /* lengths, which differ where trials are self-paced */
    double rate;              /* Hz */
    struct string_list channels;
    struct string_list warnings;
    float *storage;
};

/* Filters each unbroken stretch of a recording whole, then cuts the trials from it. Keeps the
 * channels that every recording has, in the first one's order. Never reads a label. `threads` of 0
 * means every core, and `progress` may be NULL. Destroy the epochs whether or not this succeeds. */
bool epochs_extract(struct epochs *epochs, const struct dataset *dataset,
                    const struct trial_set *trials, const struct preprocessing *preprocessing,
                    int threads, struct progress *progress, struct error *error);

/* Its first step alone: sets the channels and the rate of zeroed epochs, with any warnings. */
bool epochs_agree(struct epochs *epochs, const struct dataset *dataset,
                  const struct trial_set *trials, const struct preprocessing *preprocessing,
                  struct error *error);

void epochs_destroy(struct epochs *epochs);
