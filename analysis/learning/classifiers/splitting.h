/* Finds the threshold on a column that leaves the least Gini impurity. */
#pragma once

#include "analysis/learning/stage.h"

/* Sorts every column once a fold, so that no node, tree or boosting round has to. */
extern const struct stage sorted_columns_stage;

struct cut {
    size_t column;
    uint32_t below, above; /* the rows on either side of the threshold */
    double purity;         /* Σ class weight² ÷ weight, over both sides; 0 if there is no cut */
};

/* Works on one node at a time. Its training must follow sorted_columns_stage. */
struct splitter {
    const struct training_set *training;
    double *weights; /* by row: its class's weight, until the caller changes them */
    /* Of the current node: */
    const uint32_t *members;
    size_t member_count;
    double *class_weights;
    double weight, squares;

    double *left_weights;
    uint64_t *present;
    uint32_t *in_order;
};

/* Destroy it whether or not this fails. */
bool splitter_init(struct splitter *splitter, const struct training_set *training,
                   struct error *error);

void splitter_enter(struct splitter *splitter, const uint32_t *members, size_t count);

/* Replaces `best` if this column has a purer cut. */
void splitter_try(struct splitter *splitter, size_t column, struct cut *best);

void splitter_destroy(struct splitter *splitter);
