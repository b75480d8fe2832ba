/* The networks as classifiers: stopping, sweeps, divergence, repeatability and damaged states. */
#include <math.h>
#include <string.h>

#include "analysis/learning/chain.h"
#include "analysis/learning/networks/descent.h"
#include "analysis/learning/networks/network_stage.h"
#include "base/memory.h"
#include "tests/analysis/made_up_session.h"
#include "tests/support/test.h"

static struct dataset dataset;

static int make_dataset(void **state)
{
    (void)state;
    add_made_up(&dataset, (struct made_up){shuffled_rounds("ab", 12, 0), true, EFFECT_RHYTHM});
    return 0;
}

static int destroy_dataset(void **state)
{
    (void)state;
    dataset_destroy(&dataset);
    return 0;
}

static bool try_training(struct train_request request, struct trial_filter filter,
                         struct progress *progress)
{
    struct readout readout;
    request.folds = 2;
    bool ok = train(&readout, &dataset, &filter, &request, progress, &test_error);
    readout_destroy(&readout);
    return ok;
}

TEST(a_seed_gives_one_result_on_any_number_of_threads)
{
    struct train_request request = {.classifier = "eegnet", .settings = "epochs=20", .folds = 2};
    request.threads = 1;
    struct readout one = train_on(&dataset, request);
    request.threads = 3;
    struct readout three = train_on(&dataset, request);
    request.seed = 1;
    struct readout reseeded = train_on(&dataset, request);
    assert_true(one.score.balanced_accuracy > 0.85);
    assert_int_equal(one.test, TEST_BINOMIAL);
    for (size_t i = 0; i < one.fold_count; i++) {
        assert_int_equal(one.folds[i].fingerprint, three.folds[i].fingerprint);
        assert_int_not_equal(one.folds[i].fingerprint, reseeded.folds[i].fingerprint);
    }
    readout_destroy(&one);
    readout_destroy(&three);
    readout_destroy(&reseeded);
}

TEST(a_rhythm_and_an_evoked_response_each_get_their_own_way)
{
    struct dataset evoked = {0};
    add_made_up(&evoked, (struct made_up){shuffled_rounds("ab", 12, 0), true, EFFECT_EVOKED});
    struct train_request request = {
        .classifier = "eegnet", .settings = "epochs=40", .sweep = 2, .folds = 2};
    for (int is_rhythm = 0; is_rhythm < 2; is_rhythm++) {
        struct readout readout = train_on(is_rhythm ? &dataset : &evoked, request);
        assert_true(readout.score.balanced_accuracy > 0.85);
        assert_non_null(
            strstr(readout.sweeps->choice.settings, is_rhythm ? "rhythms=1" : "rhythms=0"));
        readout_destroy(&readout);
    }
    dataset_destroy(&evoked);
}

TEST(divergence_is_reported_and_not_scored)
{
    const char *settings[] = {"learning-rate=1e6", "learning-rate=1e9 sgd=1"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        struct train_request request = {.classifier = "eegnet", .settings = settings[i]};
        assert_fails(try_training(request, (struct trial_filter){0}, NULL), "EEGNet diverged");
    }
}

TEST(a_sweep_keeps_what_is_set_and_never_does_worse_than_the_defaults)
{
    struct train_request request = {
        .classifier = "eegnet", .settings = "epochs=2 dropout=0.1", .sweep = 1, .folds = 2};
    struct readout defaults = train_on(&dataset, request);
    request.sweep = 8;
    struct readout swept = train_on(&dataset, request);
    assert_int_equal(swept.sweep_count, 2);
    double gain = 0;
    for (size_t i = 0; i < swept.sweep_count; i++) {
        const struct sweep_choice *choice = &swept.sweeps[i].choice;
        assert_int_equal(choice->tried, 8);
        assert_non_null(strstr(choice->settings, "epochs=2 "));
        assert_non_null(strstr(choice->settings, "dropout=0.1 "));
        assert_true(choice->loss <= defaults.sweeps[i].choice.loss);
        gain += defaults.sweeps[i].choice.loss - choice->loss;
    }
    assert_true(gain > 0);
    readout_destroy(&defaults);
    readout_destroy(&swept);
    assert_fails(train_request_check(&(struct train_request){.sweep = 3}, &test_error), "--sweep");
}

TEST(inputs_that_will_not_do_are_refused)
{
    struct trial_filter all = {0};
    struct train_request request = {.classifier = "deep4net", .features = "bandpower"};
    assert_fails(try_training(request, all, NULL), "at least 31 values");
    request = (struct train_request){.classifier = "video-cnn", .features = "raw"};
    assert_fails(try_training(request, all, NULL), "scalp images");
    request = (struct train_request){.recipe = "shishkin", .classifier = "lda,video-cnn"};
    assert_fails(try_training(request, all, NULL), "on its own");
}

TEST(flat_channels_score_at_chance)
{
    struct dataset flat = {0};
    add_made_up(&flat, (struct made_up){shuffled_rounds("ab", 4, 0), true});
    for (size_t c = 0; c < MADE_UP_CHANNELS; c++) {
        memset(flat.recordings->channels[c].samples, 0,
               flat.recordings->sample_count * sizeof(float));
    }
    struct readout readout =
        train_on(&flat, (struct train_request){.classifier = "eegnet,lda,deep4net,video-cnn",
                                               .windows = "whole",
                                               .settings = "epochs=1",
                                               .folds = 2});
    assert_int_equal(readout.table.features.count, 1);
    assert_int_equal(readout.table.classifiers.count, 4);
    for (size_t i = 0; i < 4; i++) {
        assert_near(readout.table.cells[i].balanced_accuracy, 0.5, 0);
    }
    readout_destroy(&readout);
    dataset_destroy(&flat);
}

TEST(cancel_ends_training)
{
    struct progress progress = {.cancel_requested = true};
    struct examples examples = {NULL, (int[]){0, 1}, {(size_t[]){0, 1}, NULL, 2}};
    struct network network = {.shape = {1, 1, 1, 1}};
    add_dense(&network, 2);
    assert_ok(network_open(&network, 2, true, &test_error));
    struct descent descent = {5, .batch = 2, .progress = &progress};
    assert_fails(descend(&network, &examples, &descent, &(struct descent_outcome){0}, &test_error),
                 "Cancelled");
    network_close(&network);
}

/* The validation trials have the opposite labels, so every pass after the first is worse. */
TEST(training_stops_early_and_keeps_the_best_pass)
{
    const float inputs[] = {1, -1, 1, -1};
    struct examples examples = {
        inputs, (int[]){0, 1, 1, 0}, {(size_t[]){0, 1}, (size_t[]){2, 3}, 2, 2}};
    struct network network = {.shape = {1, 1, 1, 1}};
    add_dense(&network, 2);
    assert_ok(network_open(&network, 2, true, &test_error));
    memset(network.state, 0, network.weight_count * sizeof(float));
    struct progress progress = {0};
    struct descent descent = {50, 3, 2, 0.1, .progress = &progress, .progress_share = 1};
    struct descent_outcome outcome;
    assert_ok(descend(&network, &examples, &descent, &outcome, &test_error));
    assert_int_equal(outcome.pass, 1);
    assert_near(network.state[0], 0.1, 1e-6); /* Adam's first step is its rate */

    struct learning_curve curve;
    assert_near(learning_curves_read(&progress.curves, &curve), 0, 1e-12);
    assert_int_equal(curve.count, 4);
    assert_near(curve.training[0], log(2), 1e-6);
    assert_near(curve.validation[0], outcome.loss, 1e-6);
    assert_true(curve.training[3] < curve.training[0] && curve.validation[3] > outcome.loss);
    network_close(&network);
}

static void damage_geometry(const struct stage *stage, struct fitted *fitted,
                            const struct matrix *row)
{
    const double damages[] = {0, 1, 2, 17, 600, 0.5, -1, 1 << 23, 1e300, NAN};
    struct matrix *geometry = &fitted->parts[PART_GEOMETRY];
    for (size_t i = 0; i < geometry->columns * COUNT_OF(damages); i++) {
        double *size = &geometry->values[i / COUNT_OF(damages)];
        double kept = *size;
        *size = damages[i % COUNT_OF(damages)];
        struct row_shape shape = {0};
        struct matrix scores = {0};
        bool sound = stage->check(fitted, (struct row_shape){row->columns}, &shape);
        if (!sound || kept != 0) {
            assert_int_equal(stage->apply(fitted, row, &scores, &test_error), sound);
        }
        matrix_destroy(&scores);
        *size = kept;
    }
}

TEST(a_damaged_state_is_refused)
{
    const struct algorithm *networks[] = {&eegnet_classifier, &deep4net_classifier,
                                          &video_cnn_classifier};
    for (size_t n = 0; n < COUNT_OF(networks); n++) {
        size_t length = networks[n]->input == INPUT_SAMPLES ? 40 : 3;
        struct row_layout layout = {
            3 * length, 3, 1, length > 3 ? 128 : 0, {{0, -0.5, 0}, {1, 0.5, 0}, {2, 0, 0.5}}, 3};
        struct matrix rows;
        assert_ok(matrix_zeros(&rows, 2, layout.columns, &test_error));
        rows.values[0] = 1;
        struct chain chain = {0};
        chain_add(&chain, networks[n]);
        chain.steps->settings[SET_EPOCHS].values[0] = 1;
        struct training_set training = {
            &rows, 3, (int[]){0, 1}, (size_t[]){1, 1}, 2, .layout = &layout};
        struct fitted_chain model;
        assert_ok(chain_fit(&model, chain.steps, 1, 0, &training, NULL, &test_error));

        const struct stage *stage = chain.steps->stage;
        struct matrix row = {rows.values, 1, rows.columns};
        struct matrix scores = {0};
        damage_geometry(stage, model.fitted, &row);
        for (size_t part = 0; part < FITTED_PARTS_MAX; part++) {
            model.fitted->parts[part].columns--;
            assert_fails(stage->apply(model.fitted, &row, &scores, &test_error), "does not fit");
            model.fitted->parts[part].columns++;
        }
        struct matrix *weights = &model.fitted->parts[PART_STATE];
        for (size_t i = 0; i < weights->columns; i++) {
            weights->values[i] = NAN;
        }
        assert_fails(stage->apply(model.fitted, &row, &scores, &test_error), "not numbers");
        matrix_destroy(&scores);
        fitted_chain_destroy(&model);
        matrix_destroy(&rows);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_seed_gives_one_result_on_any_number_of_threads),
        cmocka_unit_test(a_rhythm_and_an_evoked_response_each_get_their_own_way),
        cmocka_unit_test(divergence_is_reported_and_not_scored),
        cmocka_unit_test(a_sweep_keeps_what_is_set_and_never_does_worse_than_the_defaults),
        cmocka_unit_test(inputs_that_will_not_do_are_refused),
        cmocka_unit_test(flat_channels_score_at_chance),
        cmocka_unit_test(cancel_ends_training),
        cmocka_unit_test(training_stops_early_and_keeps_the_best_pass),
        cmocka_unit_test(a_damaged_state_is_refused),
    };
    return cmocka_run_group_tests(tests, make_dataset, destroy_dataset);
}
