#include <string.h>

#include "analysis/evaluation/confounds.h"
#include "tests/analysis/made_up_session.h"
#include "tests/support/test.h"

struct design {
    struct dataset dataset;
    struct trial_filter filter;
    const char *task;
    struct trial_set set;
    struct trial_order trial_order;
    struct folds folds;
    struct shuffles shuffles;
    struct confounds confounds;
};

static void add(struct design *design, const char *order)
{
    add_made_up(&design->dataset, (struct made_up){order});
}

static void lay_out(struct design *design, enum split split, size_t folds)
{
    struct error *error = &test_error;
    bool of_phases = task_find(design->task, error)->kind == TASK_PHASES;
    assert_ok(task_select(&design->set, design->task, &design->dataset, &design->filter, error));
    assert_ok(trial_order_build(&design->trial_order, &design->dataset, &design->set,
                                (struct order_request){of_phases}, error));
    assert_ok(folds_make(&design->folds, &design->trial_order, &design->dataset, &design->set,
                         (struct fold_request){split, folds, 4}, error));
    assert_ok(shuffles_init(&design->shuffles, &design->trial_order, &design->folds, error));
    assert_ok(confounds_find(&design->confounds, &design->shuffles, &design->folds,
                             &design->set.labels, error));
}

static void clear(struct design *design)
{
    shuffles_destroy(&design->shuffles);
    folds_destroy(&design->folds);
    trial_order_destroy(&design->trial_order);
    trial_set_destroy(&design->set);
    dataset_destroy(&design->dataset);
    *design = (struct design){0};
}

TEST(folds_are_contiguous_whole_rounds_and_score_each_trial_once)
{
    struct design design = {0};
    add(&design, shuffled_rounds("abcd", 10, 1));
    lay_out(&design, SPLIT_AUTO, 0);
    assert_int_equal(design.folds.split, SPLIT_ROUNDS);
    assert_int_equal(design.folds.count, 5);
    for (size_t f = 0; f < 5; f++) {
        const struct fold *fold = &design.folds.items[f];
        assert_int_equal(fold->trials.test_count, 8);
        assert_int_equal(fold->trials.train_count, 32);
        for (size_t i = 0; i < 32; i++) {
            assert_int_equal(fold->trials.test[i % 8], f * 8 + i % 8);
            assert_int_not_equal(fold->trials.train[i] / 8, f);
        }
        assert_int_equal(fold->inner_count, 4);
        assert_int_equal(fold->inner[1].test[0], 8);
    }
    assert_string_equal(design.folds.items[1].held_out, "rounds 3–4");
    clear(&design);
}

TEST(named_rounds_of_two_sessions_stay_apart_with_repeats_and_a_partial_round)
{
    struct design design = {0};
    add_made_up(&design.dataset, (struct made_up){"abc", .names_rounds = true});
    add_made_up(&design.dataset, (struct made_up){"cabb bca a", .names_rounds = true});
    lay_out(&design, SPLIT_AUTO, 0);
    const int rounds[] = {0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3};
    for (size_t i = 0; i < 11; i++) {
        assert_int_equal(design.trial_order.trials[i].round, rounds[i]);
    }
    assert_near(design.shuffles.arrangements, 6 * 12 * 6, 0);
    assert_string_equal(design.confounds.reason, "");
    clear(&design);
}

TEST(a_random_order_has_no_rounds_and_three_files_are_held_out_in_turn)
{
    struct design design = {0};
    add(&design, "aababbbaabaaabbabbbaabab");
    lay_out(&design, SPLIT_ROUNDS, 0);
    assert_int_equal(design.folds.split, SPLIT_STRETCHES);
    clear(&design);
    for (int file = 0; file < 3; file++) {
        add(&design, "aababbba");
    }
    lay_out(&design, SPLIT_AUTO, 0);
    assert_int_equal(design.folds.split, SPLIT_FILES);
    assert_string_equal(design.folds.items[2].held_out, "run-3.csv");
    clear(&design);
}

TEST(a_participant_is_held_out_whole_wherever_their_files_lie)
{
    struct design design = {0};
    for (int file = 0; file < 3; file++) {
        add_made_up(&design.dataset, (struct made_up){"abba", .participant = file % 2 ? "2" : "1"});
    }
    lay_out(&design, SPLIT_AUTO, 0);
    assert_int_equal(design.folds.split, SPLIT_PARTICIPANTS);
    assert_int_equal(design.folds.items[0].trials.test_count, 8);
    assert_int_equal(design.folds.items[0].trials.test[4], 8);
    clear(&design);
}

TEST(a_trial_that_overlaps_a_test_trial_does_not_train)
{
    struct design design = {.filter = {.has_window = true, .window_end = 2.5}};
    add(&design, shuffled_rounds("ab", 16, 2));
    lay_out(&design, SPLIT_AUTO, 3);
    const struct fold *middle = &design.folds.items[1];
    assert_int_equal(middle->trials.train_count, 30 - 10 - 4);
    assert_int_equal(middle->trials.train[7], 7);
    assert_int_equal(middle->trials.train[8], 22);
    assert_int_equal(middle->inner[0].train_count, 16 - 4 - 2);
    assert_int_equal(design.folds.purged, 8);
    clear(&design);
}

TEST(shuffles_stay_within_rounds_and_enumeration_gives_each_order_once)
{
    struct design design = {0};
    add(&design, "abc bca cab");
    lay_out(&design, SPLIT_AUTO, 0);
    static bool seen[19683];
    int labels[9];
    for (size_t index = 0; index < 216; index++) {
        shuffles_enumerate(&design.shuffles, index, labels);
        int code = 0;
        for (size_t i = 0; i < 9; i++) {
            code = code * 3 + labels[i];
            assert_true(index > 0 || labels[i] == design.set.trials[i].label);
        }
        assert_false(seen[code]);
        seen[code] = true;
        shuffles_draw(&design.shuffles, 7, index, labels);
        for (size_t i = 0; i < 9; i += 3) {
            assert_int_equal(1 << labels[i] | 1 << labels[i + 1] | 1 << labels[i + 2], 7);
        }
    }
    clear(&design);
}

TEST(blocks_are_shuffled_whole)
{
    struct design design = {0};
    add(&design, "aaaaaabbbbbbcccccc bbbbbbaaaaaacccccc");
    lay_out(&design, SPLIT_AUTO, 0);
    assert_string_equal(design.confounds.reason, "");
    assert_int_equal(design.folds.count, 2);
    assert_near(design.shuffles.arrangements, 36, 0);
    int labels[36];
    shuffles_draw(&design.shuffles, 1, 1, labels);
    for (size_t i = 0; i < 36; i++) {
        assert_int_equal(labels[i], labels[i / 6 * 6]);
    }
    clear(&design);
}

static void assert_confounded(const char *const orders[4], const char *words)
{
    struct design design = {0};
    for (size_t i = 0; i < 4 && orders[i]; i++) {
        add(&design, orders[i]);
    }
    lay_out(&design, SPLIT_AUTO, 0);
    assert_non_null(strstr(design.confounds.reason, words));
    clear(&design);
}

TEST(labels_tied_to_time_or_file_are_confounded)
{
    assert_confounded((const char *[4]){"aaaabbbb"}, "Each label was recorded as one block");
    assert_confounded((const char *[4]){"aaaaaa", "aaaaaa", "bbbbbb", "bbbbbb"}, "one block");
    assert_confounded((const char *[4]){"ccccc ab ba ab ab ba"}, "'c' was recorded as one block");
    assert_confounded((const char *[4]){"abbaabab", "cdcddccd", "effeefef"}, "across the files");
    assert_confounded((const char *[4]){"aaaaaaaabbbbbbbb", "aaaaaaaabbbbbbbb"}, "same order");
}

TEST(groups_recorded_one_after_the_other_raise_the_bar)
{
    struct design design = {0};
    add_made_up(&design.dataset, (struct made_up){shuffled_rounds("ab", 12, 1), true});
    add_made_up(&design.dataset, (struct made_up){shuffled_rounds("cd", 12, 2), true});
    lay_out(&design, SPLIT_AUTO, 4);
    assert_string_equal(design.confounds.reason, "");
    assert_near(design.confounds.time_alone, 0.5, 1e-12);
    clear(&design);
}

TEST(phases_kept_in_separate_files_are_paired_by_trial)
{
    struct design design = {.task = "phase"};
    for (int file = 0; file < 2; file++) {
        add_made_up(&design.dataset, (struct made_up){"abbaababbaab", .epoched = true});
    }
    for (size_t i = 0; i < 12; i++) {
        design.dataset.recordings[1].events[i].phase = phase_standard(PHASE_REST);
    }
    design.dataset.recordings[1].events[0].duration = 0.5;
    lay_out(&design, SPLIT_AUTO, 3);
    assert_string_equal(design.confounds.reason, "");
    assert_int_equal(design.folds.items[0].trials.test[4], 12);
    assert_int_equal(design.set.trials[3].span.length, MADE_UP_RATE / 2);
    clear(&design);
}

TEST(balancing_draws_evenly_on_each_prompt)
{
    struct design design = {.task = "voicing"};
    add(&design, shuffled_rounds("ptkfvz", 8, 3));
    lay_out(&design, SPLIT_AUTO, 0);
    assert_ok(trial_order_balance(&design.trial_order, &design.set, 0, &test_error));
    size_t uses[128] = {0};
    for (size_t i = 0; i < design.set.count; i++) {
        uses[(unsigned char)*design.set.trials[design.trial_order.trials[i].trial].event->label]++;
    }
    for (const char *letter = "ptkfvz"; *letter; letter++) {
        assert_int_equal(uses[(unsigned char)*letter], strchr("vz", *letter) ? 8 : 4);
    }
    assert_true(task_suits(task_find("voicing", &test_error), &design.dataset, &design.filter));
    assert_false(task_suits(task_find("tone", &test_error), &design.dataset, &design.filter));
    assert_false(task_suits(task_find("phase", &test_error), &design.dataset, &design.filter));
    clear(&design);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(folds_are_contiguous_whole_rounds_and_score_each_trial_once),
        cmocka_unit_test(named_rounds_of_two_sessions_stay_apart_with_repeats_and_a_partial_round),
        cmocka_unit_test(a_random_order_has_no_rounds_and_three_files_are_held_out_in_turn),
        cmocka_unit_test(a_participant_is_held_out_whole_wherever_their_files_lie),
        cmocka_unit_test(a_trial_that_overlaps_a_test_trial_does_not_train),
        cmocka_unit_test(shuffles_stay_within_rounds_and_enumeration_gives_each_order_once),
        cmocka_unit_test(blocks_are_shuffled_whole),
        cmocka_unit_test(labels_tied_to_time_or_file_are_confounded),
        cmocka_unit_test(groups_recorded_one_after_the_other_raise_the_bar),
        cmocka_unit_test(phases_kept_in_separate_files_are_paired_by_trial),
        cmocka_unit_test(balancing_draws_evenly_on_each_prompt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
