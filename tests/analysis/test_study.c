#include <stdlib.h>
#include <string.h>

#include "analysis/questions/cohort.h"
#include "base/text.h"
#include "tests/analysis/made_up_session.h"
#include "tests/support/test.h"

static struct dataset dataset;
static struct findings findings;

static int forget(void **state)
{
    (void)state;
    findings_destroy(&findings);
    dataset_destroy(&dataset);
    return 0;
}

static struct recording *add_run(const char *participant, const char *letters, size_t rounds,
                                 enum made_up_effect effect)
{
    add_made_up(&dataset, (struct made_up){shuffled_rounds(letters, rounds, dataset.count), true,
                                           effect, participant, true});
    return &dataset.recordings[dataset.count - 1];
}

static struct cohort_request quick(const char *question)
{
    return (struct cohort_request){
        question, .training = {.features = "bandpower", .permutations = NO_PERMUTATIONS}};
}

static const struct finding *answer(struct cohort_request request)
{
    findings_destroy(&findings);
    assert_ok(cohort_dataset(&findings, &dataset, &request, NULL, &test_error));
    return findings.items;
}

static bool has_note(const struct finding *finding, const char *words)
{
    bool has = false;
    for (size_t i = 0; i < finding->notes.count; i++) {
        has |= strstr(finding->notes.items[i], words) != NULL;
    }
    return has;
}

static bool is_above(const struct finding *finding, size_t row)
{
    return finding_score(finding, row, 0)->verdict == VERDICT_ABOVE_CHANCE;
}

TEST(the_learning_curve_ends_in_the_usual_score_and_pays_for_its_points)
{
    static const double trials[] = {4, 8, 12, 16, 24, 32};
    add_run("a", "ab", 20, EFFECT_RHYTHM);
    const struct finding *curve = answer(quick("trials"));
    struct readout usual = train_on(&dataset, quick("").training);
    assert_int_equal(curve->row_count, 6);
    for (size_t i = 0; i < 6; i++) {
        assert_near(curve->rows[i].x, trials[i], 1e-9);
        assert_int_equal(curve->rows[i].trials, 40);
    }
    const struct score *last = finding_score(curve, 5, 0);
    assert_near(last->balanced_accuracy, usual.score.balanced_accuracy, 0);
    assert_near(last->p_value / usual.score.p_value, 6, 1e-9);
    assert_true(last->interval[0] < usual.score.interval[0]);
    readout_destroy(&usual);
}

TEST(a_window_that_ends_before_the_response_is_at_chance)
{
    add_run("a", "ab", 20, EFFECT_EVOKED); /* which peaks at 0.4 s */
    struct cohort_request request = quick("window");
    request.training.features = "raw";
    const struct finding *curve = answer(request);
    assert_int_equal(curve->row_count, 4);
    assert_near(curve->rows[0].x, 0.25, 1e-9);
    assert_false(is_above(curve, 0));
    assert_true(is_above(curve, 1) && is_above(curve, 3));
}

TEST(the_session_without_an_effect_is_the_one_at_chance)
{
    static const char *const names[] = {"ses-01", "ses-01", "ses-02", "ses-03"};
    for (size_t i = 0; i < 4; i++) {
        struct recording *run = add_run("a", "ab", 12, i < 3 ? EFFECT_RHYTHM : EFFECT_NONE);
        free(run->provenance.session);
        run->provenance.session = text_duplicate(names[i], &test_error);
    }
    const struct finding *sessions = answer(quick("sessions,runs"));
    assert_int_equal(sessions->row_count, 4);
    assert_string_equal(sessions->rows[0].name, "ses-01");
    assert_int_equal(sessions->rows[0].trials, 48);
    assert_true(is_above(sessions, 0) && is_above(sessions, 1) && is_above(sessions, 3));
    assert_false(is_above(sessions, 2));
    assert_null(strstr(sessions->method, "participants"));
    assert_int_equal(findings.items[1].row_count, 5);
}

TEST(transfer_uses_the_labels_and_channels_that_all_share)
{
    add_run("a", "abc", 12, EFFECT_RHYTHM);
    text_copy(add_run("b", "abd", 12, EFFECT_RHYTHM)->channels[0].name, CHANNEL_NAME_SIZE, "Cz");
    add_run("c", "xy", 12, EFFECT_RHYTHM);
    const struct finding *transfer = answer(quick("transfer"));
    assert_true(transfer->found);
    assert_int_equal(transfer->row_count, 3);
    assert_int_equal(transfer->rows[2].trials, 48);
    assert_true(has_note(transfer, "are used: a, b."));
    assert_true(has_note(transfer, "some recordings lack: F3, Cz"));
    assert_true(has_note(transfer, "Participant c: Left out"));
}

TEST(a_participant_who_cannot_be_scored_gets_a_row_and_no_part_in_the_mean)
{
    add_run("a", "ab", 12, EFFECT_RHYTHM);
    add_run("b", "a", 12, EFFECT_RHYTHM);
    add_made_up(&dataset, (struct made_up){"aaaaaaaabbbbbbbb", .participant = "c"});
    add_run("d", "ab", 12, EFFECT_NONE);
    struct cohort_request request = quick("participants");
    request.training.classifier = "lda,nb";
    const struct finding *table = answer(request);
    assert_int_equal(table->row_count, 5);
    assert_int_equal(table->columns.count, 3);
    assert_non_null(strstr(table->rows[1].remark, "nothing to tell apart"));
    assert_non_null(strstr(table->rows[2].remark, "one block"));
    assert_true(is_above(table, 0));
    assert_false(is_above(table, 3) || finding_score(table, 2, 0)->trials);
    assert_near(2 * finding_score(table, 4, 1)->balanced_accuracy,
                finding_score(table, 0, 1)->balanced_accuracy +
                    finding_score(table, 3, 1)->balanced_accuracy,
                1e-12);
    assert_int_equal(table->contrast_count, 3);
    assert_int_equal(table->contrasts->count, 2);
}

TEST(kinds_of_speech_from_different_people_get_an_unpaired_test)
{
    static const char *const names[] = {"a", "b", "c", "d", "e", "f"};
    for (size_t i = 0; i < 6; i++) {
        add_run(names[i], "ab", 12, i % 2 ? EFFECT_RHYTHM : EFFECT_NONE)->provenance.speech_kind =
            speech_kinds[i % 2];
    }
    const struct contrast *contrast = answer(quick("modality"))->contrasts;
    assert_string_equal(contrast->test, "Welch t");
    assert_string_equal(contrast->first, "imagined");
    assert_true(contrast->differs && contrast->difference < -0.3);
}

TEST(blocks_get_neither_a_score_nor_a_map)
{
    add_made_up(&dataset, (struct made_up){"aaaaaaaaaabbbbbbbbbb", .effect = EFFECT_RHYTHM});
    answer(quick("participants,trials,window,electrodes"));
    for (size_t i = 0; i < 4; i++) {
        assert_true(findings.items[i].confounded && findings.items[i].shape == SHAPE_NONE);
        assert_non_null(strstr(findings.items[i].answer, "one block"));
    }
}

TEST(the_map_is_the_same_on_any_number_of_threads_and_skips_a_flat_channel)
{
    struct recording *run = add_run("a", "ab", 20, EFFECT_RHYTHM); /* on F4 and O1, at 11 Hz */
    memset(run->channels[3].samples, 0, run->sample_count * sizeof(float));
    struct cohort_request request = quick("electrodes");
    request.training.threads = 1;
    double threshold = answer(request)->electrodes.threshold;
    request.training.threads = 3;
    const struct finding *map = answer(request);
    assert_near(map->electrodes.threshold, threshold, 0);
    assert_int_equal(map->electrodes.count, 3);
    assert_true(map->electrodes.items[1].stands_out);
    assert_string_equal(map->electrodes.items[2].name, "F3");
    assert_false(map->electrodes.items[2].stands_out);
    assert_string_equal(map->features.items[0].name, "alpha");
}

TEST(shuffles_do_not_hide_a_strong_effect_among_many_looks)
{
    add_run("a", "ab", 20, EFFECT_RHYTHM);
    struct cohort_request request = quick("trials");
    request.training.permutations = 20; /* whose least p-value, six times over, is 0.29 */
    assert_true(is_above(answer(request), 5));
}

TEST(cancel_and_wrong_usage_stop_the_study)
{
    add_run("a", "ab", 8, EFFECT_NONE);
    struct cohort_request request = quick("all");
    struct progress progress = {.cancel_requested = true};
    assert_false(cohort_dataset(&findings, &dataset, &request, &progress, &test_error));
    assert_int_equal(test_error.kind, ERROR_CANCELLED);
    request.training.omit = "nothing";
    assert_fails(cohort_dataset(&findings, &dataset, &request, NULL, &test_error), "to omit");
    assert_int_equal(findings.count, 0);
}

#define STUDY_TEST(name) cmocka_unit_test_teardown(name, forget)

int main(void)
{
    const struct CMUnitTest tests[] = {
        STUDY_TEST(the_learning_curve_ends_in_the_usual_score_and_pays_for_its_points),
        STUDY_TEST(a_window_that_ends_before_the_response_is_at_chance),
        STUDY_TEST(the_session_without_an_effect_is_the_one_at_chance),
        STUDY_TEST(transfer_uses_the_labels_and_channels_that_all_share),
        STUDY_TEST(a_participant_who_cannot_be_scored_gets_a_row_and_no_part_in_the_mean),
        STUDY_TEST(kinds_of_speech_from_different_people_get_an_unpaired_test),
        STUDY_TEST(blocks_get_neither_a_score_nor_a_map),
        STUDY_TEST(the_map_is_the_same_on_any_number_of_threads_and_skips_a_flat_channel),
        STUDY_TEST(shuffles_do_not_hide_a_strong_effect_among_many_looks),
        STUDY_TEST(cancel_and_wrong_usage_stop_the_study),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
