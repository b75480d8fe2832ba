/* The trials in the order they happened, with the blocks and rounds that they form. */
#pragma once

#include "eeg/trials.h"

/* Runs, units and rounds are numbered from 0 along the trial order. */
struct ordered_trial {
    size_t trial; /* position in the trial set */
    int label;    /* the class */
    int prompt;   /* the label before the task grouped it */
    int domain;   /* the participant, or with `by_session` the session */
    int run;
    int unit;  /* trials that keep one label in a shuffle: a block, or else the trial alone */
    int round; /* meaningful only with `has_rounds` */
    /* Changes with each run that mixes labels. Files of one label each share it while they follow
     * one another in a session, with no long pause. */
    int visit;
};

struct trial_order {
    struct ordered_trial *trials;
    size_t count;
    size_t class_count, prompt_count;
    bool blocked; /* labels come in blocks, so that neighbouring trials are not independent */
    bool has_rounds;
    bool file_a_trial; /* and the files have times, so that each visit serves as a run */
};

struct order_request {
    bool of_phases;  /* the classes are phases of the same trials */
    bool by_session; /* sessions are to be held out, so no block or round may span two */
    bool by_file;    /* files are to be held out, so each stays a run of its own */
};

/* Sorts by domain, then by time. Destroy the order whether or not this fails. */
bool trial_order_build(struct trial_order *trial_order, const struct dataset *dataset,
                       const struct trial_set *set, struct order_request request,
                       struct error *error);

/* Drops trials from both the trial order and the set until the classes of each round (or run) are
 * equal, drawing evenly on each class's prompts. */
bool trial_order_balance(struct trial_order *trial_order, struct trial_set *set, uint64_t seed,
                         struct error *error);

/* Drops the trials that a review rejects. They come this far so that rounds and blocks are found in
 * the order as it was recorded. At least one trial must stay. */
bool trial_order_drop_rejected(struct trial_order *trial_order, struct trial_set *set,
                               struct error *error);

void trial_order_destroy(struct trial_order *trial_order);
