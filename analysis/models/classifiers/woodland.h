/* Grows decision trees into one table of nodes, for a single tree, a forest or boosted stumps. */
#pragma once

#include "analysis/models/classifiers/splitting.h"
#include "base/random.h"

/* A node is a row: these, then a score for each class. */
enum {
    NODE_IS_ROOT,
    NODE_COLUMN,
    NODE_THRESHOLD, /* values up to this go to the first child */
    NODE_CHILDREN,  /* the row of the first, which the second follows; 0 in a leaf */
    NODE_SCORES,
};

struct growth_limits {
    size_t splits;  /* the most that gain most are made first; 0: no limit */
    size_t depth;   /* 0: no limit */
    size_t columns; /* tried at random in each node; 0: all */
};

struct woodland {
    struct splitter splitter;
    struct matrix *nodes;
    size_t node_capacity;
    struct random random;
    uint32_t *members, *columns;
    struct bud *buds;
    size_t bud_count;
};

/* The nodes go to the fitted state. Destroy the woodland whether or not this fails. */
bool woodland_init(struct woodland *woodland, const struct training_set *training,
                   struct fitted *fitted, struct error *error);

/* Adds a tree on the rows to which the caller has given a weight in `splitter.weights`. A leaf
 * scores each class's share of its weight. */
bool woodland_grow(struct woodland *woodland, struct growth_limits limits, struct error *error);

void woodland_destroy(struct woodland *woodland);

/* The scores of the leaf that a row reaches from this root. */
double *woodland_leaf(const struct matrix *nodes, size_t root, const double *row);

/* The `apply` and `check` of every tree model: the sum of its trees' scores. */
bool woodland_apply(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                    struct error *error);
bool woodland_check(const struct fitted *fitted, struct row_shape input, struct row_shape *output);
