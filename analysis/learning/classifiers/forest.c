/* Breiman's random forest: unpruned trees on bootstrap samples, their leaves' shares added. */
#include <math.h>
#include <string.h>

#include "analysis/learning/algorithms.h"
#include "analysis/learning/classifiers/tree_builder.h"

enum { TREES, FEATURES, DEPTH };

static void draw_sample(struct tree_builder *builder, const struct training_set *training)
{
    size_t count = training->rows->rows;
    double *weights = memset(builder->splitter.weights, 0, count * sizeof *weights);
    for (size_t draw = 0; draw < count; draw++) {
        size_t row = random_below(&builder->random, count);
        weights[row] += class_weight(training, training->labels[row]);
    }
}

static bool fit(const struct training_set *training, struct fitted *fitted, struct matrix *output,
                struct error *error)
{
    (void)output;
    const double *values = training->values;
    double usual = log2((double)training->rows->columns + 1);
    struct growth_limits limits = {
        .depth = (size_t)values[DEPTH],
        .columns = (size_t)(values[FEATURES] > 0 ? values[FEATURES] : usual),
    };
    struct tree_builder builder;
    bool ok = tree_builder_init(&builder, training, fitted, error);
    for (size_t tree = 0; ok && tree < (size_t)values[TREES]; tree++) {
        draw_sample(&builder, training);
        ok = tree_builder_grow(&builder, limits, error);
    }
    tree_builder_destroy(&builder);
    return ok;
}

static const struct stage forest_stage = {
    .name = "forest",
    .uses_labels = true,
    .parameters = {[TREES] = {"trees", 50, 1, 1e4, true},
                   [FEATURES] = {"features", 0, 1, 1e6, true},
                   [DEPTH] = {"depth", 0, 1, 1e3, true}},
    .fit = fit,
    .apply = tree_builder_apply,
    .check = tree_builder_check,
};

const struct algorithm forest_classifier = {
    .name = "forest",
    .summary = "Random forest",
    .prose = "random forest",
    .stages = {&sorted_columns_stage, &forest_stage},
};
