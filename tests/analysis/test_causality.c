/* Changes every sample after a trial's window, and finds the trial's features the same to the bit.
 */
#include <string.h>

#include "analysis/evaluation/experiment.h"
#include "base/random.h"
#include "base/text.h"
#include "tests/analysis/made_up_session.h"
#include "tests/support/test.h"

enum { WATCHED = 5, WINDOW_END = (WATCHED + 1) * MADE_UP_RATE };

struct trial_case {
    struct train_request request;
    const struct review *review;
    struct span gap;
};

static void run_case(struct experiment *experiment, const struct trial_case *given, bool changed)
{
    struct dataset dataset = {0};
    add_made_up(&dataset, (struct made_up){shuffled_rounds("ab", 6, 1), true});
    struct recording *recording = dataset.recordings;
    struct random random = random_seeded(2, 0);
    for (size_t c = 0; changed && c < recording->channel_count; c++) {
        for (size_t i = WINDOW_END; i < recording->sample_count; i++) {
            recording->channels[c].samples[i] += (float)(300 + 100 * random_normal(&random));
        }
    }
    assert_ok(given->gap.length == 0 || recording_add_gap(recording, given->gap, &test_error));
    recording_fill_gaps(recording);
    assert_ok(!given->review || recording_set_review(recording, given->review, &test_error));
    struct readout readout;
    assert_ok(experiment_design(experiment, &readout, &dataset, &(struct trial_filter){0},
                                &given->request, NULL, &test_error));
    assert_ok(experiment_run(experiment, &readout, &test_error));
    readout_destroy(&readout);
    dataset_destroy(&dataset);
}

static bool rows_are_same(const struct feature_matrix *a, const struct feature_matrix *b,
                          size_t row)
{
    size_t at = row * a->columns;
    return memcmp(a->values + at, b->values + at, a->columns * sizeof *a->values) == 0;
}

static void assert_causal(struct trial_case given)
{
    given.request.permutations = NO_PERMUTATIONS;
    given.request.folds = 2;
    given.request.threads = 1;
    struct experiment plain;
    struct experiment changed;
    run_case(&plain, &given, false);
    run_case(&changed, &given, true);
    size_t compared = 0;
    for (size_t b = 0; b < plain.spec->branch_count; b++) {
        if (!cleaning_steps_are_fitted(&plain.spec->branches[b].source.preprocessing)) {
            assert_true(rows_are_same(&plain.rows[b].matrix, &changed.rows[b].matrix, WATCHED));
            assert_false(
                rows_are_same(&plain.rows[b].matrix, &changed.rows[b].matrix, WATCHED + 1));
            compared++;
        }
    }
    assert_true(compared > 0);
    experiment_destroy(&plain);
    experiment_destroy(&changed);
}

static void assert_causal_in_every_recipe(const struct review *review, struct span gap)
{
    for (const struct recipe *recipe = recipes; recipe->name; recipe++) {
        const struct train_request request = {recipe->name,
                                              .classifier = recipe->classifiers ? "nb" : NULL};
        assert_causal((struct trial_case){request, review, gap});
    }
}

static struct step usual_step(const struct step_type *type)
{
    struct step step = {type, type->setting == STEP_SWITCH ? 1 : type->numbers[1]};
    if (type->setting == STEP_TEXT) {
        text_copy(step.text, sizeof step.text, type->texts[0] ? type->texts[0] : "O2");
    }
    return step;
}

TEST(no_recipe_or_cleaning_step_reads_past_the_window)
{
    struct review together = {0};
    assert_causal_in_every_recipe(NULL, (struct span){0});
    const struct step_type *type;
    for (size_t i = 0; (type = step_type_at(i)); i++) {
        if (type->fitted_on == FITTED_ON_NOTHING) {
            struct review alone = {.steps = {{usual_step(type)}}};
            cleaning_steps_set(&together.steps, usual_step(type));
            assert_causal_in_every_recipe(&alone, (struct span){0});
        }
    }
    assert_ok(review_set_bad(&together, "F4", true, &test_error));
    assert_causal_in_every_recipe(&together, (struct span){0});
    review_destroy(&together);
}

TEST(lost_samples_do_not_lead_to_one_past_the_window)
{
    const struct span gaps[] = {{WINDOW_END - 20, 30},
                                {WINDOW_END - 20, 20},
                                {WINDOW_END - 1, 1},
                                {WINDOW_END - 4 * MADE_UP_RATE, 4 * MADE_UP_RATE + 5},
                                {0, WINDOW_END + 5}};
    for (size_t g = 0; g < sizeof gaps / sizeof *gaps; g++) {
        assert_causal((struct trial_case){{.recipe = "auto"}, .gap = gaps[g]});
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_recipe_or_cleaning_step_reads_past_the_window),
        cmocka_unit_test(lost_samples_do_not_lead_to_one_past_the_window),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
