#include "tests/support/test.h"

#include <string.h>

#include "analysis/numerics/moments.h"
#include "analysis/numerics/vector_level.h"
#include "analysis/preprocessing/filter.h"
#include "tests/analysis/made_up_signals.h"

static void assert_warns(const struct epochs *epochs, const char *words)
{
    struct string_list warnings = {0};
    assert_ok(cleaning_record_warn(&epochs->cleaning, &warnings, &test_error));
    char all[1024];
    assert_non_null(strstr(string_list_join(&warnings, all, sizeof all), words));
    string_list_destroy(&warnings);
}

static size_t count_warnings(const struct epochs *epochs)
{
    size_t count = 0;
    for (size_t i = 0; i < epochs->cleaning.count; i++) {
        count += epochs->cleaning.outcomes[i].kind != OUTCOME_RAN;
    }
    return count;
}

static void finish(struct epochs *epochs, struct dataset *dataset)
{
    epochs_destroy(epochs);
    dataset_destroy(dataset);
}

/* The second of two segments holds the one trial, and is `length` samples long. */
static void check_segment(size_t length, double low_hz)
{
    enum { JOIN = 100 };
    struct dataset dataset = {0};
    struct recording *recording =
        signals_add_recording(&dataset, EPOC_NAMES ",Fz,Cz,Pz", 128, (double)(JOIN + length) / 128);
    assert_ok(recording_add_join(recording, JOIN, &test_error));
    signals_add_trial(recording, JOIN / 128.0, (double)length / 128);
    struct epochs epochs;
    struct cleaning_steps steps = {{{&low_pass_step, 30}, {&notch_step, 50}}};
    cleaning_steps_set(&steps, (struct step){&high_pass_step, low_hz});
    assert_ok(signals_cut(&epochs, &dataset, steps, 2));
    struct filter filter = {0};
    assert_ok(filter_add_butterworth(&filter, BUTTERWORTH_ORDER, low_hz, 30, 128, &test_error));
    assert_ok(filter_add_notch(&filter, 50, 30, 128, &test_error));
    for (size_t c = 0; c < recording->channel_count; c++) {
        double expected[300];
        for (size_t i = 0; i < length; i++) {
            expected[i] = recording->channels[c].samples[JOIN + i];
        }
        filter_zero_phase(&filter, expected, length);
        for (size_t i = 0; i < length; i++) {
            assert_near(epochs.items[0].samples[c * length + i], expected[i], 1e-3);
        }
    }
    finish(&epochs, &dataset);
}

TEST(a_segment_of_any_length_is_filtered_by_itself)
{
    for (int level = 0; level < VECTOR_LEVELS; level++) {
        signals_use_vectors(level);
        for (size_t length = 1; length < 300; length += 1 + length / 2) {
            check_segment(length, 0);
            check_segment(length, 1);
        }
    }
}

TEST(recordings_are_matched_by_channel_name_and_rate)
{
    struct dataset dataset = {0};
    struct recording *recording = signals_add_recording(&dataset, "O1,Cz,O2", 250, 6);
    signals_set_tone(recording, 0, 4200, 20, 5);
    signals_add_trial(recording, 2, 2);
    recording = signals_add_recording(&dataset, "o2,o1", 128, 6);
    signals_set_tone(recording, 1, 4200, 20, 5);
    signals_add_trial(recording, 2, 2);
    struct epochs epochs;
    assert_ok(signals_cut(&epochs, &dataset, (struct cleaning_steps){0}, 0));
    assert_int_equal(epochs.channels.count, 2);
    assert_int_equal(epochs.shortest, 256);
    assert_int_equal(epochs.longest, 256);
    for (size_t i = 0; i < 256; i++) {
        assert_near(epochs.items[0].samples[i], epochs.items[1].samples[i], 0.05);
    }
    assert_warns(&epochs, "lack: Cz");
    assert_warns(&epochs, "taken at 128 Hz");
    epochs_destroy(&epochs);

    signals_add_trial(signals_add_recording(&dataset, "Fz", 128, 6), 2, 2);
    assert_fails(signals_cut(&epochs, &dataset, (struct cleaning_steps){0}, 0), "in common");
    finish(&epochs, &dataset);
}

TEST(the_baseline_never_reaches_across_a_join)
{
    struct dataset dataset = {0};
    struct recording *recording = signals_add_recording(&dataset, "Cz", 100, 4);
    for (size_t i = 0; i < 400; i++) {
        recording->channels[0].samples[i] = (float)i;
    }
    assert_ok(recording_add_join(recording, 200, &test_error));
    signals_add_trial(recording, 1, 1);
    signals_add_trial(recording, 2, 0.5);
    signals_add_trial(recording, 2.05, 1);
    struct epochs epochs;
    assert_ok(signals_cut(&epochs, &dataset, (struct cleaning_steps){{{&baseline_step, 0.2}}}, 1));
    assert_near(epochs.items[0].samples[0], 10.5, 0);
    assert_near(epochs.items[1].samples[0], -24.5, 0);
    assert_near(epochs.items[2].samples[0], 3, 0);
    assert_warns(&epochs, "just before 1 trial,");
    assert_warns(&epochs, "before 1 trial, so the baseline is shorter");
    finish(&epochs, &dataset);
}

TEST(spatial_steps_cancel_what_all_channels_share)
{
    const struct cleaning_steps steps[] = {
        {{{&reference_step, .text = "average"}}}, {{{&laplacian_step, 1}}}, alsaleh_preprocessing};
    struct dataset dataset = {0};
    struct recording *recording = signals_add_recording(&dataset, EPOC_NAMES, 128, 4);
    for (size_t c = 0; c < recording->channel_count; c++) {
        signals_set_tone(recording, c, 0, 100, 7);
    }
    signals_add_trial(recording, 1, 2);
    for (size_t i = 0; i < 3; i++) {
        struct epochs epochs;
        assert_ok(signals_cut(&epochs, &dataset, steps[i], 2));
        assert_int_equal(epochs.channels.count, i < 2 ? 14 : 12);
        assert_int_equal(count_warnings(&epochs), 0);
        assert_near(signal_deviation(epochs.items[0].samples, epochs.channels.count * 256), 0,
                    1e-4);
        epochs_destroy(&epochs);
    }
    dataset_destroy(&dataset);
}

TEST(steps_that_a_recording_cannot_take_are_left_out_with_a_warning)
{
    struct dataset dataset = {0};
    signals_add_trial(signals_add_recording(&dataset, "one,two", 100, 4), 1, 2);
    struct cleaning_steps steps = alsaleh_preprocessing;
    cleaning_steps_set(&steps, (struct step){&laplacian_step, 1});
    struct epochs epochs;
    assert_ok(signals_cut(&epochs, &dataset, steps, 1));
    assert_int_equal(epochs.channels.count, 2);
    assert_near(signal_deviation(epochs.items[0].samples, 400), 10, 1);
    assert_warns(&epochs, "50 Hz low-pass");
    assert_warns(&epochs, "no channel F7");
    assert_warns(&epochs, "neighbours: one, two");
    epochs_destroy(&epochs);
    assert_fails(signals_cut(&epochs, &dataset,
                             (struct cleaning_steps){{{&drop_channels_step, .text = "ONE,two"}}},
                             1),
                 "drops every channel");
    finish(&epochs, &dataset);
}

TEST(bad_channels_are_rebuilt_from_the_good)
{
    struct dataset dataset = {0};
    struct recording *recording = signals_add_recording(&dataset, EPOC_NAMES, 128, 8);
    for (size_t c = 0; c < recording->channel_count; c++) {
        signals_set_tone(recording, c, 4200, c == 2 ? 0 : c == 8 ? 900 : 20, c == 8 ? 50 : 10);
    }
    signals_add_trial(recording, 3, 2);
    struct epochs epochs;
    assert_ok(signals_cut(&epochs, &dataset, shishkin_preprocessing, 1));
    assert_int_equal(count_warnings(&epochs), 2);
    assert_warns(&epochs, "F3 is flat");
    assert_warns(&epochs, "P8 is noisy");
    for (size_t i = 0; i < 14 * 256; i++) {
        assert_near(epochs.items[0].samples[i], epochs.items[0].samples[i % 256], 1e-3);
    }
    finish(&epochs, &dataset);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_segment_of_any_length_is_filtered_by_itself),
        cmocka_unit_test(recordings_are_matched_by_channel_name_and_rate),
        cmocka_unit_test(the_baseline_never_reaches_across_a_join),
        cmocka_unit_test(spatial_steps_cancel_what_all_channels_share),
        cmocka_unit_test(steps_that_a_recording_cannot_take_are_left_out_with_a_warning),
        cmocka_unit_test(bad_channels_are_rebuilt_from_the_good),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
