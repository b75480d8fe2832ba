#include "analysis/learning/classifier.h"

#include <string.h>

#include "base/text.h"

static const struct classifier *const classifiers[] = {
    &lda_classifier,         &naive_bayes_classifier, &knn_classifier,
    &svm_linear_classifier,  &svm_rbf_classifier,     &svm_poly_classifier,
    &svm_sigmoid_classifier, &tree_classifier,        &forest_classifier,
    &adaboost_classifier,    &logistic_classifier,    &eegnet_classifier,
    &deep4net_classifier,    &video_cnn_classifier,   NULL,
};

const struct classifier *classifier_at(size_t index)
{
    return index < sizeof classifiers / sizeof(void *) ? classifiers[index] : NULL;
}

const struct classifier *classifier_find(const char *name, struct error *error)
{
    char known[512] = "";
    for (size_t i = 0; classifiers[i]; i++) {
        if (strcmp(classifiers[i]->name, name) == 0) {
            return classifiers[i];
        }
        text_append(known, sizeof known, "%s%s", i ? ", " : "", classifiers[i]->name);
    }
    error_set(error, ERROR_USAGE, "Unknown classifier '%s'. Choose from: %s.", name, known);
    return NULL;
}
