/* AdaBoost on stumps, for any number of classes: SAMME, by Zhu, Zou, Rosset and Hastie. */
#include <float.h>
#include <math.h>

#include "analysis/learning/algorithms.h"
#include "analysis/learning/classifiers/tree_builder.h"

enum { ESTIMATORS, RATE };

static bool misses(const struct tree_builder *builder, size_t root, size_t row)
{
    const struct training_set *training = builder->splitter.training;
    const double *scores = tree_builder_leaf(builder->nodes, root, matrix_row(training->rows, row));
    return vector_largest(scores, training->class_count) != (size_t)training->labels[row];
}

/* Makes each node of the last tree give all of `stump_weight` to its likeliest class. */
static void set_vote(struct matrix *nodes, size_t root, double stump_weight)
{
    size_t classes = nodes->columns - NODE_SCORES;
    for (size_t node = root; node < nodes->rows; node++) {
        double *scores = matrix_row(nodes, node) + NODE_SCORES;
        size_t likeliest = vector_largest(scores, classes);
        for (size_t k = 0; k < classes; k++) {
            scores[k] = k == likeliest ? stump_weight : 0;
        }
    }
}

/* Weighs the last stump and the rows. False if boosting is over: the stump is perfect, or no better
 * than a guess. */
static bool boost(struct tree_builder *builder, size_t root)
{
    const struct training_set *training = builder->splitter.training;
    size_t count = training->rows->rows;
    double *weights = builder->splitter.weights;
    double hit = 0;
    double missed = 0;
    for (size_t i = 0; i < count; i++) {
        *(misses(builder, root, i) ? &missed : &hit) += weights[i];
    }
    double odds = hit * (double)(training->class_count - 1);
    if (missed <= 0 || odds <= missed) {
        set_vote(builder->nodes, root, missed <= 0);
        return false;
    }
    double stump_weight = training->values[RATE] * (log(odds) - log(missed));
    double hit_factor = exp(-stump_weight);
    for (size_t i = 0; i < count; i++) {
        double weight = weights[i] * (misses(builder, root, i) ? 1 : hit_factor);
        weights[i] = fmax(weight / (missed + hit * hit_factor), DBL_EPSILON);
    }
    set_vote(builder->nodes, root, stump_weight);
    return true;
}

static bool fit(const struct training_set *training, struct fitted *fitted, struct matrix *output,
                struct error *error)
{
    (void)output;
    struct tree_builder builder;
    bool ok = tree_builder_init(&builder, training, fitted, error);
    bool goes_on = ok;
    for (size_t stump = 0; goes_on && stump < (size_t)training->values[ESTIMATORS]; stump++) {
        size_t root = builder.nodes->rows;
        ok = tree_builder_grow(&builder, (struct growth_limits){.depth = 1}, error);
        goes_on = ok && boost(&builder, root);
    }
    tree_builder_destroy(&builder);
    return ok;
}

static const struct stage adaboost_stage = {
    .name = "adaboost",
    .uses_labels = true,
    .parameters =
        {[ESTIMATORS] = {"estimators", 200, 1, 1e5, true}, [RATE] = {"rate", 1, 1e-4, 10}},
    .fit = fit,
    .apply = tree_builder_apply,
    .check = tree_builder_check,
};

const struct algorithm adaboost_classifier = {
    .name = "adaboost",
    .summary = "Boosted decision stumps",
    .prose = "boosted decision stumps",
    .stages = {&sorted_columns_stage, &adaboost_stage},
};
