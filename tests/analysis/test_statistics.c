#include <math.h>

#include "analysis/evaluation/statistics.h"
#include "tests/support/test.h"

static double binomial_term(int hits, int trials, double rate)
{
    double term = pow(1 - rate, trials - hits);
    for (int i = 1; i <= hits; i++) {
        term *= rate * (trials - hits + i) / i;
    }
    return term;
}

TEST(the_tail_is_the_sum_of_its_terms)
{
    double sum = 0;
    for (int hits = 160; hits >= 0; hits--) {
        sum += binomial_term(hits, 160, 0.0625);
        assert_near(binomial_tail(hits, 160, 0.0625) / sum, 1, 1e-9);
    }
}

TEST(balanced_accuracy_ignores_class_sizes_and_absent_classes)
{
    const size_t confusion[] = {90, 0, 0, 5, 5, 0, 0, 0, 0};
    assert_near(balanced_accuracy(confusion, 3), 0.75, 1e-15);
    assert_near(plain_accuracy(confusion, 3), 0.95, 1e-15);
}

TEST(intervals_cover_the_truth_and_agree_with_the_verdict)
{
    enum { TRIALS = 40 };
    for (int percent = 30; percent < 100; percent += 5) {
        double truth = percent / 100.0;
        double covered = 0;
        for (int hits = 0; hits <= TRIALS; hits++) {
            struct score score = {.balanced_accuracy = (double)hits / TRIALS,
                                  .p_value = binomial_tail(hits, TRIALS, 0.5)};
            score_conclude(&score, 0.5, TRIALS, 0.05);
            assert_int_equal(score.interval[0] > 0.5, score.verdict == VERDICT_ABOVE_CHANCE);
            assert_true(score.interval[0] <= score.balanced_accuracy);
            assert_true(score.interval[1] >= score.balanced_accuracy);
            if (score.interval[0] <= truth && truth <= score.interval[1]) {
                covered += binomial_term(hits, TRIALS, truth);
            }
        }
        assert_true(covered >= 0.95);
    }
}

TEST(a_perfect_score_has_the_known_lower_bound)
{
    struct score score = {.balanced_accuracy = 1, .p_value = 0.001};
    score_conclude(&score, 0.25, 20, 0.05);
    assert_near(score.interval[0], pow(0.025, 1.0 / 20), 1e-9);
    assert_near(score.interval[1], 1, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tail_is_the_sum_of_its_terms),
        cmocka_unit_test(balanced_accuracy_ignores_class_sizes_and_absent_classes),
        cmocka_unit_test(intervals_cover_the_truth_and_agree_with_the_verdict),
        cmocka_unit_test(a_perfect_score_has_the_known_lower_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
