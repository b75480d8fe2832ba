#include "tests/support/test.h"

#include <string.h>

#include "analysis/features/covariance.h"
#include "analysis/numerics/vector_level.h"
#include "tests/analysis/made_up_signals.h"

enum { TRIALS = 21, CHANNELS = 5, COLUMNS = 15, LENGTH = 512 };

/* Class k, which is trial number mod 3, is four times as strong on channel k. */
static struct epochs three_classes(int labels[TRIALS])
{
    struct epochs epochs = signals_noise("a,b,c,d,e", 256, 2, TRIALS);
    for (int trial = 0; trial < TRIALS; trial++) {
        labels[trial] = trial % 3;
        for (int i = 0; i < LENGTH; i++) {
            epochs.items[trial].samples[trial % 3 * LENGTH + i] *= 4;
        }
    }
    return epochs;
}

static struct matrix estimate(struct epochs *epochs)
{
    struct matrix all;
    assert_ok(covariances_estimate(&all, epochs, 2, NULL, &test_error));
    epochs_destroy(epochs);
    return all;
}

TEST(tangent_vectors_average_zero_and_do_not_depend_on_their_neighbours)
{
    struct epochs epochs = three_classes((int[TRIALS]){0});
    struct matrix all = estimate(&epochs);
    struct matrix some;
    assert_ok(matrix_pick_rows(&some, &all, (size_t[]){17, 2}, 2, &test_error));
    for (int level = 0; level < VECTOR_LEVELS; level++) {
        signals_use_vectors(level);
        struct matrix whitener;
        struct matrix vectors;
        struct matrix again;
        assert_ok(tangent_space_fit(&whitener, &all, 1, NULL, &test_error));
        assert_ok(tangent_space_apply(&vectors, &whitener, &all, &test_error));
        assert_ok(tangent_space_apply(&again, &whitener, &some, &test_error));
        for (int column = 0; column < COLUMNS; column++) {
            double sum = 0;
            for (int trial = 0; trial < TRIALS; trial++) {
                sum += matrix_row(&vectors, trial)[column];
            }
            assert_near(sum / TRIALS, 0, 1e-3);
        }
        assert_near(matrix_row(&vectors, 0)[0] - matrix_row(&vectors, 1)[0], log(16), 0.3);
        assert_memory_equal(again.values, matrix_row(&vectors, 17), COLUMNS * sizeof(double));
        matrix_destroy(&whitener);
        matrix_destroy(&vectors);
        matrix_destroy(&again);
    }
    matrix_destroy(&some);
    matrix_destroy(&all);
}

TEST(csp_finds_the_channel_of_each_class)
{
    int labels[TRIALS];
    struct epochs epochs = three_classes(labels);
    struct matrix all = estimate(&epochs);
    struct matrix csp;
    struct matrix features;
    assert_ok(csp_fit(&csp, 3, &all, labels, 4, &test_error));
    assert_ok(csp_apply(&features, &csp, &all, &test_error));
    unsigned found = 0;
    for (int f = 0; f < 3; f++) {
        for (int k = 0; k < 3; k++) {
            found |= matrix_row(&features, k)[f] - matrix_row(&features, (k + 1) % 3)[f] > 2
                         ? 1U << k
                         : 0;
        }
    }
    assert_int_equal(found, 7);
    matrix_destroy(&features);
    matrix_destroy(&csp);
    matrix_destroy(&all);
}

TEST(flat_and_duplicate_channels_and_one_class_give_finite_features)
{
    struct epochs epochs = three_classes((int[TRIALS]){0});
    for (int trial = 0; trial < TRIALS; trial++) {
        float *samples = epochs.items[trial].samples;
        memset(samples, 0, (trial == 4 ? CHANNELS : 1) * LENGTH * sizeof *samples);
        memcpy(samples + LENGTH, samples + 2 * LENGTH, LENGTH * sizeof *samples);
    }
    struct matrix all = estimate(&epochs);
    struct matrix whitener;
    struct matrix csp;
    struct matrix features[2];
    assert_ok(tangent_space_fit(&whitener, &all, 1, NULL, &test_error));
    assert_ok(tangent_space_apply(&features[0], &whitener, &all, &test_error));
    assert_ok(csp_fit(&csp, CSP_USUAL_FILTERS, &all, (int[TRIALS]){0}, 2, &test_error));
    assert_ok(csp_apply(&features[1], &csp, &all, &test_error));
    for (int set = 0; set < 2; set++) {
        assert_true(matrix_has_shape(&features[set], TRIALS, set == 0 ? COLUMNS : CHANNELS));
        for (size_t i = 0; i < TRIALS * features[set].columns; i++) {
            assert_near(features[set].values[i], 0, 40);
        }
        matrix_destroy(&features[set]);
    }
    matrix_destroy(&whitener);
    matrix_destroy(&csp);
    matrix_destroy(&all);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tangent_vectors_average_zero_and_do_not_depend_on_their_neighbours),
        cmocka_unit_test(csp_finds_the_channel_of_each_class),
        cmocka_unit_test(flat_and_duplicate_channels_and_one_class_give_finite_features),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
