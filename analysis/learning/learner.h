/* Fits one chain to one set of training rows under any number of labellings. The steps that need no
 * labels are fitted once. */
#pragma once

#include "analysis/learning/chain.h"

struct learner {
    struct segment blind;
    struct matrix rows;           /* the training rows after it */
    struct training_set training; /* of those rows, still without labels */
    const struct chain_step *rest;
    size_t rest_count;
};

/* `training` gives the rows, which must outlive the learner, and no labels. The learner must not be
 * moved. Destroy it whether or not this fails. */
bool learner_init(struct learner *learner, const struct chain *chain, struct training_set training,
                  struct error *error);

void learner_destroy(struct learner *learner);

/* Labels renumbered without the classes that no row has, which stages need not then consider. */
struct class_labelling {
    int *labels;
    size_t *sizes;
    int *renumbered; /* for each class of the task; -1 if it is absent */
    size_t present, all;
};

/* Takes labels[rows[i]] for each i below `count`. Destroy it whether or not this fails. */
bool labelling_init(struct class_labelling *labelling, const int *labels, const size_t *rows,
                    size_t count, size_t class_count, struct error *error);

/* The learner's training under this labelling, which must have two classes present. */
struct training_set labelling_train(const struct class_labelling *labelling,
                                    const struct learner *learner);

/* Makes scores for every class of the task from those for the present ones. An absent class scores
 * below the others, and each row has a mean of 0. */
bool labelling_spread(const struct class_labelling *labelling, const struct matrix *present,
                      struct matrix *scores, struct error *error);

void labelling_destroy(struct class_labelling *labelling);

/* Fits the steps after the blind ones at a point of their grid. Destroy `model` in either case. */
bool learner_fit(const struct learner *learner, const struct class_labelling *labelling,
                 size_t point, struct segment *model, struct error *error);

/* Scores rows that have been through the learner's blind steps, as labelling_spread does. */
bool learner_score(const struct segment *model, const struct class_labelling *labelling,
                   const struct matrix *rows, struct matrix *scores, struct error *error);
