#include "tests/support/test.h"

#include <string.h>

#include "analysis/features/features.h"
#include "base/memory.h"
#include "tests/analysis/made_up_signals.h"

#define EVERY_SET "raw,linear,nonlinear,mfcc,dwt,duration,clayton,spectrum,bandpower,waveform"

struct result {
    struct feature_matrix matrix;
    struct string_list names;
};

static struct result extract(const struct epochs *epochs, struct feature_settings settings,
                             int threads)
{
    struct result result = {0};
    assert_ok(features_extract(&result.matrix, epochs, &settings, threads, NULL, &test_error));
    assert_ok(features_name(&result.names, epochs, &settings, &test_error));
    assert_int_equal(result.names.count, result.matrix.columns);
    return result;
}

static double value(const struct result *result, size_t row, const char *name)
{
    int column = string_list_find(&result->names, name);
    assert_in_range(column, 0, result->matrix.columns - 1);
    return result->matrix.values[row * result->matrix.columns + (size_t)column];
}

static void release(struct result *result)
{
    feature_matrix_destroy(&result->matrix);
    string_list_destroy(&result->names);
}

static size_t columns(double rate, double seconds, struct feature_settings settings)
{
    struct epochs epochs = signals_noise(EPOC_NAMES, rate, seconds, 1);
    struct result result = extract(&epochs, settings, 1);
    size_t count = result.matrix.columns;
    release(&result);
    epochs_destroy(&epochs);
    return count;
}

TEST(each_study_gets_its_published_number_of_features)
{
    typedef struct feature_settings settings;
    assert_int_equal(columns(256, 5, (settings){"clayton"}), 22344);
    assert_int_equal(columns(256, 3, (settings){"linear", .omit = "median"}), 5 * 154);
    assert_int_equal(columns(128, 3, (settings){"nonlinear"}), 5 * 98);
    assert_int_equal(columns(250, 3, (settings){"mfcc"}), 5 * 182);
    assert_int_equal(columns(1000, 5, (settings){"nonlinear", &cooney_windows, "katz"}),
                     14 * 17 * 6);
    assert_int_equal(columns(250, 5, (settings){"mfcc", &cooney_windows, NULL, 9}), 14 * 17 * 13);
    assert_int_equal(columns(128, 4, (settings){"dwt,duration,dwt"}), 14 * 12 + 1);
}

TEST(windows_stay_inside_any_epoch)
{
    const struct window_scheme *schemes[] = {&shishkin_windows, &clayton_windows, &cooney_windows};
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        for (size_t samples = 1; samples < 1500; samples++) {
            struct window_layout layout = window_layout(schemes[i], samples, 255.7);
            assert_true(layout.count > 0);
            assert_true(window_start(&layout, layout.count - 1) + layout.length <= samples);
        }
    }
    struct window_scheme scheme;
    assert_ok(window_scheme_parse(&scheme, "1:0.5", &test_error));
    assert_int_equal(window_layout(&scheme, 300, 100).count, 5);
    assert_fails(window_scheme_parse(&scheme, "1:0", &test_error), "LENGTH:STEP");
}

TEST(a_tone_and_a_flat_channel_have_their_known_values)
{
    struct dataset dataset = {0};
    struct recording *recording = signals_add_recording(&dataset, "O1,O2", 256, 3);
    signals_set_tone(recording, 0, 0, 20, 8);
    signals_set_tone(recording, 1, 4200.1, 0, 0);
    signals_add_trial(recording, 0, 3);
    struct epochs epochs;
    assert_ok(signals_cut(&epochs, &dataset, (struct cleaning_steps){0}, 1));
    for (int level = 0; level < VECTOR_LEVELS; level++) {
        signals_use_vectors(level);
        struct result r =
            extract(&epochs, (struct feature_settings){EVERY_SET, &clayton_windows}, 1);
        assert_near(value(&r, 0, "linear/O1/w2/max_minus_min"), 40, 1e-4);
        assert_near(value(&r, 0, "linear/O1/w2/median"), 0, 1e-4);
        assert_near(value(&r, 0, "nonlinear/O1/w2/magnitude"), 20, 1e-4);
        assert_near(value(&r, 0, "nonlinear/O1/w2/spectral_entropy"), 0, 1e-4);
        assert_near(value(&r, 0, "clayton/O1/w2/kurtosis"), -1.5, 1e-4);
        assert_near(value(&r, 0, "clayton/O1/w2/enhancement"), 4, 1e-4);
        assert_near(value(&r, 0, "clayton/O1/w3/delta2_energy"), 0, 0.1);
        assert_near(value(&r, 0, "spectrum/O1/w1/8Hz"), log(200.0 * 2 / 3 / 2), 1e-4);
        assert_near(value(&r, 0, "duration/seconds"), 3, 0);
        assert_near(value(&r, 0, "linear/O2/w1/sd"), 0, 0);
        assert_near(value(&r, 0, "nonlinear/O2/w1/hurst"), 0.5, 0);
        assert_near(value(&r, 0, "nonlinear/O2/w1/higuchi"), 1, 0);
        assert_near(value(&r, 0, "nonlinear/O2/w1/katz"), 1, 0);
        assert_near(value(&r, 0, "clayton/O2/w1/dfa"), 0.5, 0);
        assert_near(value(&r, 0, "clayton/O2/w1/sample_entropy"), 0, 1e-6);
        assert_near(value(&r, 0, "clayton/O2/w1/svd_entropy"), 0, 1e-6);
        assert_near(value(&r, 0, "dwt/O2/w1/rms_d1"), 0, 0);
        assert_near(value(&r, 0, "bandpower/O2/w1/alpha"), log(1e-10), 1e-5);
        release(&r);
    }
    epochs_destroy(&epochs);
    dataset_destroy(&dataset);
}

static void check_sound_or_refused(const struct epochs *epochs, const char *set)
{
    struct feature_matrix matrix;
    struct feature_settings settings = {set, .relative_energy = true};
    if (!features_extract(&matrix, epochs, &settings, 1, NULL, &test_error)) {
        assert_true(epochs->shortest < 20 || epochs->rate < 40);
        assert_fails(false, "Use longer trials");
    }
    for (size_t i = 0; i < matrix.rows * matrix.columns; i++) {
        assert_true(isfinite(matrix.values[i]));
    }
    feature_matrix_destroy(&matrix);
}

TEST(odd_rates_short_trials_and_wild_samples_never_give_nan)
{
    const double rates[] = {10, 41.5, 100, 255.7, 2048};
    for (size_t r = 0; r < COUNT_OF(rates); r++) {
        for (size_t length = 1; length < 400; length += 1 + length / 2) {
            struct epochs epochs = signals_noise("a,b,c,d", rates[r], (double)length / rates[r], 1);
            float *samples = epochs.items[0].samples;
            for (size_t i = 0; i < length; i++) {
                samples[i] = 0;
                samples[length + i] = i % 2 ? 1 : -1;
                samples[2 * length + i] *= i % 3 ? 1e34F : -1e34F;
            }
            signals_use_vectors((int)(length % VECTOR_LEVELS));
            for (size_t i = 0; feature_set_at(i); i++) {
                if (feature_set_at(i)->kind == FEATURES_PER_TRIAL) {
                    check_sound_or_refused(&epochs, feature_set_at(i)->name);
                }
            }
            epochs_destroy(&epochs);
        }
    }
}

TEST(a_row_depends_on_neither_threads_nor_other_trials)
{
    struct dataset dataset = {0};
    struct recording *recording = signals_add_recording(&dataset, "O1,O2,Cz", 128, 30);
    for (int i = 0; i < 9; i++) {
        signals_add_trial(recording, 3 * i, 1 + (8 - i) * 0.21); /* self-paced */
    }
    struct epochs epochs;
    assert_ok(signals_cut(&epochs, &dataset, cooney_preprocessing, 3));
    struct feature_settings settings = {EVERY_SET};
    struct result one = extract(&epochs, settings, 1);
    struct result many = extract(&epochs, settings, 4);
    size_t row_size = one.matrix.columns * sizeof(float);
    assert_memory_equal(one.matrix.values, many.matrix.values, 9 * row_size);
    assert_near(value(&one, 0, "duration/seconds"), 2.68, 0.005);

    struct epochs alone = epochs;
    alone.items += 5;
    alone.count = 1;
    struct result fifth = extract(&alone, settings, 1);
    assert_memory_equal(one.matrix.values + 5 * one.matrix.columns, fifth.matrix.values, row_size);
    release(&one);
    release(&many);
    release(&fifth);
    epochs_destroy(&epochs);
    dataset_destroy(&dataset);
}

TEST(bad_requests_and_cancelling_leave_no_matrix)
{
    struct epochs epochs = signals_noise("Cz", 128, 1, 2);
    const struct {
        struct feature_settings settings;
        const char *words;
    } cases[] = {
        {{"dwt,wavelet"}, "Choose from: raw, linear"},
        {{"dwt,csp"}, "Use it alone"},
        {{"duration", .omit = "seconds"}, "no features"},
        {{"linear", .omit = "medain"}, "no value called 'medain'"},
        {{"dwt,linear", .omit = "medain"}, "median"},
        {{"dwt"}, "Cancelled"},
    };
    struct progress cancelled = {.cancel_requested = true};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct feature_matrix matrix;
        assert_fails(
            features_extract(&matrix, &epochs, &cases[i].settings, 2, &cancelled, &test_error),
            cases[i].words);
        assert_null(matrix.values);
    }
    epochs_destroy(&epochs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_study_gets_its_published_number_of_features),
        cmocka_unit_test(windows_stay_inside_any_epoch),
        cmocka_unit_test(a_tone_and_a_flat_channel_have_their_known_values),
        cmocka_unit_test(odd_rates_short_trials_and_wild_samples_never_give_nan),
        cmocka_unit_test(a_row_depends_on_neither_threads_nor_other_trials),
        cmocka_unit_test(bad_requests_and_cancelling_leave_no_matrix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
