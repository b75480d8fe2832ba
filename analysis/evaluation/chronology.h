/* The trials in the order they happened, with the blocks and rounds that they form. */
#pragma once

#include "eeg/trials.h"

/* Runs, units and rounds are numbered from 0 along the chronology. */
struct place {
    size_t trial; /* position in the trial set */
    int label;    /* the class */
    int prompt;   /* the label before the task grouped it */
    int participant;
    int run;
    int unit;  /* trials that keep one label in a shuffle: a block, or else the trial alone */
    int round; /* meaningful only with `has_rounds` */
};

struct chronology {
    struct place *places;
    size_t count;
    size_t class_count, prompt_count;
    bool blocked; /* labels come in blocks, so that neighbouring trials are not independent */
    bool has_rounds;
};

/* `of_phases` says that the classes are phases of the same trials. Destroy it in either case. */
bool chronology_build(struct chronology *chronology, const struct dataset *dataset,
                      const struct trial_set *set, bool of_phases, struct error *error);

/* Drops trials from both the chronology and the set until the classes of each round (or run) are
 * equal, drawing evenly on each class's prompts. */
bool chronology_balance(struct chronology *chronology, struct trial_set *set, uint64_t seed,
                        struct error *error);

/* Drops the trials that a review rejects. They come this far so that rounds and blocks are found in
 * the order as it was recorded. At least one trial must stay. */
bool chronology_drop_rejected(struct chronology *chronology, struct trial_set *set,
                              struct error *error);

void chronology_destroy(struct chronology *chronology);
