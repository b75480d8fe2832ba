#include "tests/support/test.h"

#include "eeg/label_traits.h"
#include "eeg/trials.h"

/* Three epochs of 2 s at 100 Hz, labelled b, a, b: one second each of prepare and imagine. */
static struct dataset epoched(void)
{
    struct recording recording = {.rate = 100};
    assert_ok(recording_allocate(&recording, 1, 600, &test_error));
    for (int trial = 0; trial < 3; trial++) {
        struct event event = {2.0 * trial, 1, phase_standard(PHASE_PREPARE), trial == 1 ? "a" : "b",
                              trial,       0};
        assert_ok(recording_add_event(&recording, event, &test_error));
        event.onset += 1;
        event.phase = phase_standard(PHASE_IMAGINE);
        assert_ok(recording_add_event(&recording, event, &test_error));
        assert_ok(trial == 0 || recording_add_join(&recording, 200 * trial, &test_error));
    }
    struct dataset dataset = {0};
    assert_ok(dataset_take(&dataset, &recording, &test_error));
    return dataset;
}

TEST(imagine_is_the_default_phase)
{
    struct dataset dataset = epoched();
    struct trial_set set;
    assert_ok(trial_set_select(&set, &dataset, &(struct trial_filter){0}, &test_error));
    assert_int_equal(set.count, 3);
    assert_int_equal(set.trials[1].span.start, 300);
    assert_int_equal(set.trials[1].span.length, 100);
    assert_string_equal(set.labels.items[set.trials[1].label], "a");
    trial_set_destroy(&set);
    dataset_destroy(&dataset);
}

TEST(a_window_may_not_cross_a_join)
{
    struct dataset dataset = epoched();
    struct trial_set set;
    struct trial_filter filter = {.has_window = true, .window_start = -1, .window_end = 1};
    assert_ok(trial_set_select(&set, &dataset, &filter, &test_error));
    assert_int_equal(set.trials[2].span.start, 400);
    trial_set_destroy(&set);
    filter.window_end = 1.01;
    assert_fails(trial_set_select(&set, &dataset, &filter, &test_error), "shorter --window");
    trial_set_destroy(&set);
    dataset_destroy(&dataset);
}

TEST(a_missing_phase_or_label_lists_those_present)
{
    struct dataset dataset = epoched();
    struct trial_set set;
    struct trial_filter filter = {.phase = phase_standard(PHASE_SPEAK)};
    assert_fails(trial_set_select(&set, &dataset, &filter, &test_error), "prepare, imagine");
    trial_set_destroy(&set);
    filter = (struct trial_filter){.labels = "a, c"};
    assert_fails(trial_set_select(&set, &dataset, &filter, &test_error), "Choose from: a, b");
    trial_set_destroy(&set);
    dataset_destroy(&dataset);
}

TEST(gaps_merge_and_fill_with_a_line)
{
    struct dataset dataset = epoched();
    struct recording *recording = dataset.recordings;
    recording->channels[0].samples[13] = 8;
    assert_ok(recording_add_gap(recording, (struct span){10, 1}, &test_error));
    assert_ok(recording_add_gap(recording, (struct span){11, 2}, &test_error));
    recording_fill_gaps(recording);
    assert_int_equal(recording->gap_count, 1);
    assert_int_equal(recording_lost_within(recording, (struct span){12, 50}), 1);
    assert_near(recording->channels[0].samples[10], 2, 0);
    assert_near(recording->channels[0].samples[12], 6, 0);
    dataset_destroy(&dataset);
}

TEST(a_copy_keeps_what_its_paradigm_says_of_a_label)
{
    struct dataset dataset = epoched();
    struct dataset copy = {0};
    assert_ok(label_trait_define(dataset.recordings, "a", TRAIT_KIND, "vowel", &test_error));
    assert_ok(dataset_copy(&copy, &dataset, &test_error));
    assert_non_null(label_trait(&copy, "a", TRAIT_KIND));
    assert_string_equal(label_trait(&copy, "a", TRAIT_KIND), "vowel");
    dataset_destroy(&copy);
    dataset_destroy(&dataset);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(imagine_is_the_default_phase),
        cmocka_unit_test(a_window_may_not_cross_a_join),
        cmocka_unit_test(a_missing_phase_or_label_lists_those_present),
        cmocka_unit_test(gaps_merge_and_fill_with_a_line),
        cmocka_unit_test(a_copy_keeps_what_its_paradigm_says_of_a_label),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
