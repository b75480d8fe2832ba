#include "tests/support/test.h"

#include "paradigm/paradigm_file.h"
#include "paradigm/script.h"

static struct paradigm bath;
static struct trial_plan plan;
static struct script script;

static int start_bath(void **state)
{
    (void)state;
    assert_ok(paradigm_load(&bath, "bath", &test_error));
    assert_ok(trial_plan_create(&plan, &bath, &(struct plan_request){1}, &test_error));
    assert_ok(script_init(&script, &bath, &plan, &test_error));
    script_start(&script, 0);
    return 0;
}

static int end_bath(void **state)
{
    (void)state;
    script_destroy(&script);
    trial_plan_destroy(&plan);
    return 0;
}

static void play_until(double seconds)
{
    while (script.next.kind != CUE_END && script.next.due <= tick_from_seconds(seconds)) {
        script_advance(&script);
    }
}

static int spoil(double since)
{
    int attempt;
    assert_ok(script_spoil(&script, tick_from_seconds(since), &attempt, &test_error));
    return attempt;
}

TEST(each_round_has_every_prompt_and_none_comes_twice_in_a_row)
{
    for (uint64_t seed = 0; seed < 50; seed++) {
        trial_plan_destroy(&plan);
        assert_ok(trial_plan_create(&plan, &bath, &(struct plan_request){seed}, &test_error));
        assert_int_equal(plan.count, 320);
        unsigned seen[20] = {0};
        for (size_t slot = 0; slot < plan.count; slot++) {
            assert_int_equal(plan.trials[slot].run, slot / 112);
            assert_true(slot == 0 || plan.trials[slot].prompt != plan.trials[slot - 1].prompt);
            seen[slot / 16] |= 1U << plan.trials[slot].prompt;
        }
        for (size_t round = 0; round < 20; round++) {
            assert_int_equal(seen[round], 0xFFFF);
        }
    }
}

static void start_typed(const char *text, uint64_t seed)
{
    end_bath(NULL);
    assert_ok(paradigm_load(&bath, test_write_text("typed.ini", text), &test_error));
    assert_ok(trial_plan_create(&plan, &bath, &(struct plan_request){seed}, &test_error));
    assert_ok(script_init(&script, &bath, &plan, &test_error));
    script_start(&script, 0);
    script_advance(&script);
}

#define JITTERED(name) "[phase " name "]\nseconds = 1\njitter = 1\n"
static const char jittered[] = "[paradigm]\nruns = 2\n[prompts]\na =\nb =\nc =\n" //
    JITTERED("prompt") JITTERED("prepare") JITTERED("imagine") JITTERED("speak") JITTERED("rest");

/* From the journal that Sotto 0.1.0 wrote for that paradigm with --seed 7. */
static const char released_order[] = "cabbca";
static const int released_microseconds[][5] = {
    {1887726, 1044605, 1782470, 1338077, 1066381}, {1741870, 1266097, 1511859, 1945379, 1953209},
    {1679189, 1343585, 1697703, 1956107, 1700562}, {1248486, 1839691, 1303599, 1448036, 1030947},
    {1089311, 1752181, 1511334, 1452123, 1378082}, {1699407, 1862299, 1228452, 1054488, 1556416},
};

TEST(a_seed_keeps_its_released_order_and_jitter)
{
    start_typed(jittered, 7);
    for (size_t i = 0; i < 30; i++, script_advance(&script)) {
        assert_int_equal(*script.next.prompt->label, released_order[i / 5]);
        assert_int_equal(script.next.length / 1000, released_microseconds[i / 5][i % 5]);
    }
    assert_int_equal(script.next.kind, CUE_END);
}

TEST(two_rests_have_their_own_jitter_and_neither_is_part_of_the_task)
{
    start_typed(jittered, 7);
    bath.phases[3].phase = (struct phase){PHASE_REST, "settle"};
    struct cue cues[5];
    for (size_t i = 0; i < 5; i++, script_advance(&script)) {
        cues[i] = script.next;
        assert_int_equal(cues[i].length / 1000 == released_microseconds[0][i], i != 3);
        assert_int_equal(cues[i].completes, i == 3 ? 0 : NO_ATTEMPT);
    }
    assert_int_not_equal(cues[3].length, cues[4].length);
}

TEST(cues_fall_on_the_planned_grid)
{
    static const int offsets_ms[] = {0, 3000, 4000, 4600, 5200, 5800, 6400, 7000};
    play_until(1);
    for (int trial = 0; trial < 112; trial++) {
        for (size_t i = 0; i < 8; i++) {
            assert_int_equal(script.next.due,
                             (6000 + 11000 * trial + offsets_ms[i]) * TICK_MILLISECOND);
            assert_int_equal(script.next.completes, i == 7 ? trial : NO_ATTEMPT);
            script_advance(&script);
        }
    }
    assert_int_equal(script.next.kind, CUE_END);
    assert_int_equal(script_completed(&script), 112);
}

TEST(a_spoiled_trial_is_repeated_at_the_end_of_its_round)
{
    play_until(22); /* the second trial's imagine phase */
    assert_int_equal(spoil(22), 1);
    assert_int_equal(spoil(22), NO_ATTEMPT);
    assert_int_equal(script.attempts[16].slot, 1);
    script_start(&script, 100 * TICK_SECOND);
    script_advance(&script);
    assert_int_equal(script.next.attempt, 2);
    assert_int_equal(script.next.due, 101 * TICK_SECOND);
    play_until(1e6);
    assert_int_equal(script_completed(&script), 112);
}

TEST(a_pause_in_rest_spoils_nothing_unless_the_fault_began_earlier)
{
    play_until(14); /* the first trial's imagine phase ended at 13 s */
    assert_int_equal(spoil(14), NO_ATTEMPT);
    assert_int_equal(spoil(12.5), 0);
}

TEST(an_interrupted_baseline_starts_again)
{
    play_until(3);
    assert_int_equal(spoil(3), NO_ATTEMPT);
    script_start(&script, 10 * TICK_SECOND);
    script_advance(&script);
    assert_int_equal(script.next.kind, CUE_BASELINE);
}

#define BATH_TEST(name) cmocka_unit_test_setup_teardown(name, start_bath, end_bath)

int main(void)
{
    const struct CMUnitTest tests[] = {
        BATH_TEST(each_round_has_every_prompt_and_none_comes_twice_in_a_row),
        BATH_TEST(a_seed_keeps_its_released_order_and_jitter),
        BATH_TEST(two_rests_have_their_own_jitter_and_neither_is_part_of_the_task),
        BATH_TEST(cues_fall_on_the_planned_grid),
        BATH_TEST(a_spoiled_trial_is_repeated_at_the_end_of_its_round),
        BATH_TEST(a_pause_in_rest_spoils_nothing_unless_the_fault_began_earlier),
        BATH_TEST(an_interrupted_baseline_starts_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
