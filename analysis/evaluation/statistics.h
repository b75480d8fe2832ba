/* Scores and how far they can be trusted, and tests of the differences between them. */
#pragma once

#include "analysis/evaluation/readout.h"

/* A p-value up to this is above chance. */
#define SIGNIFICANCE 0.05

/* Cross-validated trials are not independent, as each helps to predict the others. With no effect
 * the score varies up to this many times as much as a binomial count does. */
#define CROSS_VALIDATION_INFLATION 1.8

/* Fills `confusion`, which is [true × classes + predicted], from the listed rows or, if `rows` is
 * NULL, from the first `count`. */
void count_confusions(size_t *confusion, size_t classes, const int *truth, const int *predicted,
                      const size_t *rows, size_t count);

/* The mean recall of the classes that occur. */
double balanced_accuracy(const size_t *confusion, size_t classes);

double plain_accuracy(const size_t *confusion, size_t classes);

/* A runs test: whether the label changes from one trial to the next far less often than in a random
 * order. `same_pairs` counts the pairs of trials, adjacent or not, that share a label. */
bool labels_come_in_blocks(double trials, double changes, double same_pairs);

/* The chance of at least `hits` in `trials` at this rate. Neither count need be whole. */
double binomial_tail(double hits, double trials, double rate);

/* The chance of Student's t lying further from 0 than this, on either side. */
double student_tails(double t, double freedom);

/* Sets the verdict from the score's p-value, and gives it the Clopper-Pearson interval for this
 * many independent trials with `miss_rate` shared between its tails. The interval is then made to
 * lie on the same side of chance as the verdict. */
void score_conclude(struct score *score, double chance, double trials, double miss_rate);

/* The tests of a difference are all two-sided. */

struct difference {
    double mean, interval[2]; /* 95% */
    double statistic, p_value;
};

struct sample_moments {
    double count, mean, variance;
};

struct sample_moments sample_of(const double *values, size_t count);

/* Student's test of at least two differences. Where all are equal, t has no meaning, and the sign
 * test stands in with a statistic of NaN. */
struct difference paired_t_test(struct sample_moments differences);

/* For two groups of at least two. Where neither varies nothing is shown, and p is 1. */
struct difference welch_t_test(struct sample_moments first, struct sample_moments second);

/* The pooled z test of two rates, each from this many independent trials. */
struct difference rates_z_test(double first, double first_trials, double second,
                               double second_trials);

/* Wilcoxon's signed-rank test, without the zeros. It is exact, ties included, up to 50 pairs. */
double signed_rank_p_value(const double *differences, size_t count);

/* Fisher's combination of independent p-values, from the sum of their logarithms. */
double combined_p_value(double log_sum, size_t count);

/* Holm's correction of `raw[index]`. A NaN is no test, and stays one. */
double holm_p_value(const double *raw, size_t count, size_t index);

/* The critical value of t for a 95% interval. */
double student_critical(double freedom);
