/* One decision tree, by Gini impurity. */
#include "analysis/learning/algorithms.h"
#include "analysis/learning/classifiers/tree_builder.h"

enum { SPLITS, DEPTH };

static bool fit(const struct training_set *training, struct fitted *fitted, struct matrix *output,
                struct error *error)
{
    (void)output;
    struct tree_builder builder;
    struct growth_limits limits = {(size_t)training->values[SPLITS],
                                   (size_t)training->values[DEPTH]};
    bool ok = tree_builder_init(&builder, training, fitted, error) &&
              tree_builder_grow(&builder, limits, error);
    tree_builder_destroy(&builder);
    return ok;
}

static const struct stage tree_stage = {
    .name = "tree",
    .uses_labels = true,
    .parameters = {[SPLITS] = {"splits", 600, 1, 1e6, true}, [DEPTH] = {"depth", 0, 1, 1e3, true}},
    .fit = fit,
    .apply = tree_builder_apply,
    .check = tree_builder_check,
};

const struct algorithm tree_classifier = {
    .name = "tree",
    .summary = "One decision tree",
    .prose = "one decision tree",
    .stages = {&sorted_columns_stage, &tree_stage},
};
