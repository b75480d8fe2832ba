/* Sotto's classifiers and reductions on plain arrays, for trainer_bridge.py. */
#include <string.h>

#include "analysis/learning/learner.h"
#include "analysis/learning/settings.h"
#include "analysis/learning/transforms/principal_axes.h"
#include "analysis/learning/transforms/scaling.h"
#include "analysis/learning/transforms/selection.h"

static struct error error;

const char *bridge_message(void)
{
    return error.message;
}

static bool build_chain(struct chain *chain, const char *reductions, const char *name,
                        const char *settings)
{
    if (strstr(reductions, "zscore")) {
        chain_add(chain, &zscore_stage, 1);
    }
    if (strstr(reductions, "pca")) {
        chain_add(chain, &pca_stage, 1);
    }
    if (strstr(reductions, "best")) {
        chain_add(chain, selection_stages, SELECTION_STAGES);
    }
    const struct classifier *classifier = classifier_find(name, &error);
    if (classifier) {
        chain_add_classifier(chain, classifier);
    }
    return classifier && settings_apply(settings, &chain, 1, true, &error);
}

/* Fits on the first `fitted` of `count` rows, and writes the scores of the rest. */
bool bridge_classify(double *out, double *values, size_t count, size_t columns, const int *labels,
                     size_t fitted, size_t classes, const char *reductions, const char *classifier,
                     const char *settings, size_t seed)
{
    struct matrix training = {values, fitted, columns};
    struct matrix test = {values + fitted * columns, count - fitted, columns};
    struct chain chain = {0};
    struct learner learner = {0};
    struct class_labelling labelling = {0};
    struct segment model = {0};
    struct matrix projected = {0};
    struct matrix scores = {0};
    bool ok =
        build_chain(&chain, reductions, classifier, settings) &&
        learner_init(&learner, &chain, (struct training_set){&training, .seed = seed}, &error) &&
        labelling_init(&labelling, labels, NULL, fitted, classes, &error) &&
        learner_fit(&learner, &labelling, 0, &model, &error) &&
        segment_apply(&learner.blind, &test, &projected, &error) &&
        learner_score(&model, &labelling, &projected, &scores, &error);
    if (ok) {
        memcpy(out, scores.values, scores.rows * classes * sizeof *out);
    }
    matrix_destroy(&scores);
    matrix_destroy(&projected);
    segment_destroy(&model);
    labelling_destroy(&labelling);
    learner_destroy(&learner);
    return ok;
}
