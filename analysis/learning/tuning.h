/* Cross-validates a chain inside its training rows, to choose a point of its grid and to learn how
 * far it can be believed. */
#pragma once

#include "analysis/learning/learner.h"
#include "analysis/learning/partition.h"

/* Training rows, with several labellings of them. */
struct lesson {
    struct training_set training; /* without labels */
    const int *labellings;        /* [labelling × rows + row] */
    size_t labelling_count, class_count;
    const struct partition *folds;
    size_t fold_count;
};

struct tuning {
    size_t point;  /* the first with the best balanced accuracy */
    double spread; /* the root mean square of its held-out scores */
    /* How far the true class's held-out score lies above the others, in standard errors. It is
     * smoother than an accuracy, which matters with few trials. */
    double evidence;
};

/* Fills one result for each labelling. With no folds, each is the first point with no evidence. */
bool tune(const struct chain *chain, const struct lesson *lesson, struct tuning *results,
          struct error *error);
