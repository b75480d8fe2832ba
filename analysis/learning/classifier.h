/* The table of classifiers. A new one is a file in classifiers/ and a row in classifier.c. */
#pragma once

#include "analysis/learning/stage.h"

enum { CLASSIFIER_STAGES_MAX = 3 };

/* What a classifier is given where no features are named. */
enum classifier_input { INPUT_FEATURES, INPUT_SAMPLES, INPUT_BAND_POWERS, CLASSIFIER_INPUTS };

/* Every classifier weighs its classes equally, as balanced accuracy does. */
struct classifier {
    const char *name;
    const char *summary; /* one line, with no full stop */
    /* Label-blind groundwork, then the stage that scores each class, higher for likelier. */
    const struct stage *stages[CLASSIFIER_STAGES_MAX];
    size_t quick_up_to; /* the most trials on which shuffles are quick enough to be the default */
    enum classifier_input input;
    bool needs_layout; /* reads a row as signals or images, which not all features make */
};

extern const struct classifier lda_classifier, naive_bayes_classifier, knn_classifier,
    svm_linear_classifier, svm_rbf_classifier, svm_poly_classifier, svm_sigmoid_classifier,
    tree_classifier, forest_classifier, adaboost_classifier, logistic_classifier, eegnet_classifier,
    deep4net_classifier, video_cnn_classifier;

/* The table's rows from 0; NULL past its end. */
const struct classifier *classifier_at(size_t index);

/* NULL, with a usage error that lists the classifiers, if there is none of that name. */
const struct classifier *classifier_find(const char *name, struct error *error);
