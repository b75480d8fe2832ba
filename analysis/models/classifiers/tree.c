/* One decision tree, by Gini impurity. */
#include "analysis/models/classifier.h"
#include "analysis/models/classifiers/woodland.h"

enum { SPLITS, DEPTH };

static bool fit(const struct training_set *training, struct fitted *fitted, struct matrix *output,
                struct error *error)
{
    (void)output;
    struct woodland woodland;
    struct growth_limits limits = {(size_t)training->values[SPLITS],
                                   (size_t)training->values[DEPTH]};
    bool ok = woodland_init(&woodland, training, fitted, error);
    for (size_t i = 0; ok && i < training->rows->rows; i++) {
        woodland.splitter.weights[i] = class_weight(training, training->labels[i]);
    }
    ok = ok && woodland_grow(&woodland, limits, error);
    woodland_destroy(&woodland);
    return ok;
}

static const struct stage tree_stage = {
    .name = "tree",
    .uses_labels = true,
    .parameters = {[SPLITS] = {"splits", 600, 1, 1e6, true}, [DEPTH] = {"depth", 0, 1, 1e3, true}},
    .fit = fit,
    .apply = woodland_apply,
    .check = woodland_check,
};

const struct classifier tree_classifier = {
    .name = "tree",
    .summary = "One decision tree",
    .stages = {&sorted_columns_stage, &tree_stage},
};
