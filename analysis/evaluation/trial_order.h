/* The trials in the order they happened, with the blocks and rounds that they form. */
#pragma once

#include "eeg/trials.h"

/* Runs, units and rounds are numbered from 0 along the trial order. */
struct place {
    size_t trial; /* position in the trial set */
    int label;    /* the class */
    int prompt;   /* the label before the task grouped it */
    int participant;
    int run;
    int unit;  /* trials that keep one label in a shuffle: a block, or else the trial alone */
    int round; /* meaningful only with `has_rounds` */
};

struct trial_order {
    struct place *places;
    size_t count;
    size_t class_count, prompt_count;
    bool blocked; /* labels come in blocks, so that neighbouring trials are not independent */
    bool has_rounds;
};

/* `of_phases` says that the classes are phases of the same trials. Destroy it in either case. */
bool trial_order_build(struct trial_order *trial_order, const struct dataset *dataset,
                       const struct trial_set *set, bool of_phases, struct error *error);

/* Drops trials from both the trial order and the set until the classes of each round (or run) are
 * equal, drawing evenly on each class's prompts. */
bool trial_order_balance(struct trial_order *trial_order, struct trial_set *set, uint64_t seed,
                         struct error *error);

/* Drops the trials that a review rejects. They come this far so that rounds and blocks are found in
 * the order as it was recorded. At least one trial must stay. */
bool trial_order_drop_rejected(struct trial_order *trial_order, struct trial_set *set,
                               struct error *error);

void trial_order_destroy(struct trial_order *trial_order);
