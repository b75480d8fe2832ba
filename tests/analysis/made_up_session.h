/* Small recordings whose design and effect are known, for the trainer's tests. */
#pragma once

#include "analysis/evaluation/trainer.h"

enum { MADE_UP_RATE = 128, MADE_UP_CHANNELS = 4 };

enum made_up_effect { EFFECT_NONE, EFFECT_RHYTHM, EFFECT_EVOKED };

struct made_up {
    const char *order; /* a letter a trial; a space starts a new named round */
    bool names_rounds;
    enum made_up_effect effect;
    const char *participant;
    bool epoched; /* each one-second trial stands alone, so that no filter links two */
    uint64_t seed;
};

/* Adds a recording with one trial a second. */
void add_made_up(struct dataset *dataset, struct made_up design);

/* `rounds` shuffles of `letters`, with spaces between. Valid until the next call. */
const char *shuffled_rounds(const char *letters, size_t rounds, uint64_t seed);

/* Trains on every trial, and fails the test if that fails. */
struct readout train_on(const struct dataset *dataset, struct train_request request);
