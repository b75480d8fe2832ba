/* Grows decision trees into one table of nodes, for a single tree, a forest or boosted stumps. */
#pragma once

#include "analysis/learning/classifiers/splitting.h"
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
    size_t splits;  /* those that gain most are made first; 0: no limit */
    size_t depth;   /* 0: no limit */
    size_t columns; /* tried at random in each node; 0: all */
};

struct tree_builder {
    struct splitter splitter;
    struct matrix *nodes;
    size_t node_capacity;
    struct random random;
    uint32_t *members, *columns;
    struct open_leaf *open_leaves;
    size_t open_count;
};

/* The nodes go to the fitted state. Destroy the tree builder whether or not this fails. */
bool tree_builder_init(struct tree_builder *builder, const struct training_set *training,
                       struct fitted *fitted, struct error *error);

/* Adds a tree on the rows that have a weight in `splitter.weights`. A leaf
 * scores each class's share of its weight. */
bool tree_builder_grow(struct tree_builder *builder, struct growth_limits limits,
                       struct error *error);

void tree_builder_destroy(struct tree_builder *builder);

/* The scores of the leaf that a row reaches from this root. */
double *tree_builder_leaf(const struct matrix *nodes, size_t root, const double *row);

/* The `apply` and `check` of every tree model: the sum of its trees' scores. */
bool tree_builder_apply(const struct fitted *fitted, const struct matrix *rows,
                        struct matrix *output, struct error *error);
bool tree_builder_check(const struct fitted *fitted, struct row_shape input,
                        struct row_shape *output);
