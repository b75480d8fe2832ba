/* Sotto's classifiers and reductions on plain arrays, for trainer_bridge.py. */
#include <string.h>

#include "analysis/learning/pipeline.h"

static struct error error;

const char *bridge_message(void)
{
    return error.message;
}

static bool build_chain(struct chain *chain, const char *reductions, const char *name,
                        const char *settings)
{
    const struct algorithm *reduction;
    for (size_t i = 0; (reduction = algorithm_at(ALGORITHM_REDUCTION, i)); i++) {
        if (strstr(reductions, reduction->name)) {
            chain_add(chain, reduction);
        }
    }
    const struct algorithm *classifier = algorithm_find(ALGORITHM_CLASSIFIER, name, &error);
    if (classifier) {
        chain_add(chain, classifier);
    }
    return classifier && settings_apply(settings, &chain, 1, true, &error);
}

static bool copy_scores(void *out, const struct fitted_pipeline *fit, struct error *unused)
{
    (void)unused;
    memcpy(out, fit->scores.values, fit->scores.rows * fit->scores.columns * sizeof(double));
    return true;
}

/* Fits on the first `fitted` of `count` rows, and writes the scores of the rest. */
bool bridge_classify(double *out, double *values, size_t count, size_t columns, const int *labels,
                     size_t fitted, size_t classes, const char *reductions, const char *classifier,
                     const char *settings, size_t seed)
{
    struct pipeline_set set = {.count = 1};
    struct fit_request request = {
        .training_rows = {values, fitted, columns, .borrowed = true},
        .test_rows = {values + fitted * columns, count - fitted, columns, .borrowed = true},
        .labellings = labels,
        .labelling_count = 1,
        .class_count = classes,
        .seed = seed,
        .take = copy_scores,
        .context = out,
    };
    return build_chain(&set.items[0].chain, reductions, classifier, settings) &&
           pipelines_fit(&set, &request, &error);
}
