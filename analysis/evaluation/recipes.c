#include "analysis/evaluation/recipes.h"

#include <string.h>

#include "analysis/learning/algorithms.h"
#include "base/memory.h"
#include "base/text.h"

const struct recipe recipes[] = {
    {
        .name = "auto",
        .summary = "Weighs spatial, spectral and evoked pipelines inside the training folds",
        .shortcuts = EVERY_SHORTCUT,
    },
    {
        .name = "shishkin",
        .summary = "Shishkin's five feature sets by eight classifiers",
        .rows = {{"raw", {"raw"}, .unprocessed = true},
                 {"preprocessed", {"raw"}},
                 {"linear", {"linear", .omit = "median"}},
                 {"nonlinear", {"nonlinear"}},
                 {"mfcc", {"mfcc"}}},
        .classifiers = "knn,nb,lda,svm-rbf,svm-poly,svm-sigmoid,adaboost,eegnet",
        .preprocessing = &shishkin_preprocessing,
        .windows = &shishkin_windows,
        .settings = "k=1,5,13,25,53,89,139 rhythms=0 patience=10",
        .folds = 5,
        .shortcuts = SHORTCUT_SAMPLES | SHORTCUT_WINDOWS,
    },
    {
        .name = "cooney",
        .summary = "Cooney's three feature sets after PCA, by a tree and a linear SVM",
        .rows = {{"linear", {"linear"}},
                 {"nonlinear", {"nonlinear", .omit = "katz"}},
                 {"mfcc", {"mfcc", .mel_filters = 9}}},
        .classifiers = "tree,svm-linear",
        .preprocessing = &cooney_preprocessing,
        .windows = &cooney_windows,
        .reductions = "zscore,pca",
        .settings = "one-vs-all=1",
        .folds = 5,
        .shortcuts = SHORTCUT_WINDOWS | SHORTCUT_SHUFFLED,
    },
    {
        .name = "clayton",
        .summary = "The best few of Clayton's many features, in a tuned RBF SVM",
        .rows = {{"clayton", {"clayton"}}},
        .classifiers = "svm-rbf",
        .preprocessing = &clayton_preprocessing,
        .windows = &clayton_windows,
        .reductions = "zscore,best",
        .settings = "best=5,10,25,50,100 gamma=1e-3,1e-4,1e-5,1e-6 C=1,10,100,1000 rhythms=0",
        .folds = 5,
        .balances = true,
        .shortcuts = SHORTCUT_SELECTION | SHORTCUT_SHUFFLED,
    },
    {
        .name = "alsaleh",
        .summary = "AlSaleh's wavelet features by four classifiers",
        .rows = {{"dwt", {"dwt"}, .self_paced_sets = "dwt,duration"}},
        .classifiers = "svm-linear,nb,forest,lda",
        .preprocessing = &alsaleh_preprocessing,
        .windows = &whole_trial,
        .folds = 10,
        .shortcuts = SHORTCUT_SHUFFLED | SHORTCUT_BLOCKS,
    },
    {0},
};

const struct recipe custom_recipe = {
    .name = "custom",
    .rows = {{"bandpower", {"bandpower"}}},
    .classifiers = "lda",
    .shortcuts = EVERY_SHORTCUT,
};

/* Below mains hum. Half the rate is a quarter of the filtering. */
static const struct cleaning_steps for_networks = {
    {{&high_pass_step, 1}, {&low_pass_step, 45}, {&resample_step, 128}}};

const struct recipe_row network_rows[CLASSIFIER_INPUTS] = {
    [INPUT_SAMPLES] = {"raw", {"raw"}, .preprocessing = &for_networks},
    [INPUT_BAND_POWERS] = {"bandpower", {"bandpower", &clayton_windows, .omit = "delta,gamma"}},
};

const struct recipe *recipe_find(const char *name, struct error *error)
{
    char known[256] = "";
    for (const struct recipe *recipe = recipes; recipe->name; recipe++) {
        if (strcmp(recipe->name, name) == 0) {
            return recipe;
        }
        text_append(known, sizeof known, "%s%s", *known ? ", " : "", recipe->name);
    }
    error_set(error, ERROR_USAGE, "Unknown recipe '%s'. Choose from: %s.", name, known);
    return NULL;
}

struct recipe_offer recipe_offer_at(int index)
{
    size_t recipe_count = COUNT_OF(recipes) - 1;
    struct recipe_offer offer = {.is_classifier = (size_t)index >= recipe_count};
    const struct algorithm *classifier = classifier_at((size_t)index - recipe_count);
    if (!offer.is_classifier) {
        offer.name = recipes[index].name;
        text_copy(offer.summary, sizeof offer.summary, recipes[index].summary);
    } else if (classifier) {
        offer.name = classifier->name;
        text_append(offer.summary, sizeof offer.summary, "%s%s", classifier->summary,
                    classifier->input == INPUT_FEATURES ? ", on band power" : "");
    }
    return offer;
}
