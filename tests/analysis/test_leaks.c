/* Whatever is done to a fold's test trials, nothing fitted in that fold may change. */
#include <string.h>

#include "analysis/learning/algorithms.h"
#include "tests/analysis/made_up_session.h"
#include "tests/support/test.h"

enum { FOLD_TRIALS = 6 };

static struct dataset plain, tampered;

static int make_datasets(void **state)
{
    (void)state;
    struct made_up design = {"abc bca cab acb bac cba", true, EFFECT_RHYTHM, .epoched = true};
    add_made_up(&plain, design);
    add_made_up(&tampered, design);
    struct recording *recording = tampered.recordings;
    for (size_t c = 0; c < MADE_UP_CHANNELS; c++) {
        for (int i = 0; i < FOLD_TRIALS * MADE_UP_RATE; i++) {
            recording->channels[c].samples[i] += (float)(6 * sin(0.3 * i));
        }
    }
    for (size_t i = 0; i + 1 < FOLD_TRIALS; i += 3) {
        const char *label = recording->events[i].label;
        recording->events[i].label = recording->events[i + 1].label;
        recording->events[i + 1].label = label;
    }
    return 0;
}

static int destroy_datasets(void **state)
{
    (void)state;
    dataset_destroy(&plain);
    dataset_destroy(&tampered);
    return 0;
}

/* The other folds train on the tampered trials, which shows that the fingerprint would notice. */
static void assert_no_leak(struct train_request request)
{
    request.folds = 3;
    request.permutations = NO_PERMUTATIONS;
    struct readout before = train_on(&plain, request);
    struct readout after = train_on(&tampered, request);
    assert_int_equal(before.folds[0].test_trials, FOLD_TRIALS);
    assert_int_equal(before.folds[0].fingerprint, after.folds[0].fingerprint);
    bool reads_samples = !request.features || strcmp(request.features, "duration") != 0;
    assert_true(!reads_samples || before.folds[1].fingerprint != after.folds[1].fingerprint);
    readout_destroy(&before);
    readout_destroy(&after);
}

TEST(every_recipe)
{
    for (const struct recipe *recipe = recipes; recipe->name; recipe++) {
        bool has_network = recipe->classifiers && strstr(recipe->classifiers, "eegnet");
        assert_no_leak(
            (struct train_request){recipe->name, .settings = has_network ? "epochs=2" : NULL});
    }
}

TEST(every_feature_set_with_every_classifier)
{
    for (size_t f = 0; feature_set_at(f); f++) {
        for (size_t c = 0; classifier_at(c); c++) {
            const struct algorithm *classifier = classifier_at(c);
            if (!classifier->needs_layout) {
                assert_no_leak((struct train_request){
                    .features = feature_set_at(f)->name,
                    .classifier = classifier->name,
                    .settings = classifier == &adaboost_classifier ? "estimators=5"
                                : classifier == &eegnet_classifier ? "epochs=1"
                                                                   : NULL,
                });
            }
        }
    }
}

TEST(every_network_on_its_own_input)
{
    assert_no_leak(
        (struct train_request){.classifier = "eegnet", .settings = "epochs=2", .sweep = 3});
    assert_no_leak((struct train_request){.classifier = "deep4net", .settings = "epochs=1"});
    assert_no_leak((struct train_request){
        .classifier = "video-cnn", .windows = "whole", .settings = "epochs=1"});
}

TEST(every_reduction_under_a_grid)
{
    assert_no_leak((struct train_request){.classifier = "svm-rbf",
                                          .reductions = "zscore,pca,best",
                                          .settings = "variance=0.5,0.9 best=2,4 C=1,10"});
    assert_no_leak((struct train_request){.features = "csp", .settings = "filters=2,4"});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_recipe),
        cmocka_unit_test(every_feature_set_with_every_classifier),
        cmocka_unit_test(every_network_on_its_own_input),
        cmocka_unit_test(every_reduction_under_a_grid),
    };
    return cmocka_run_group_tests(tests, make_datasets, destroy_datasets);
}
