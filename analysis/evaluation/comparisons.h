/* Tests of the difference between scores, and corrections for making many. All are two-sided. */
#pragma once

#include <stddef.h>

#include "base/error.h"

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

/* The t that a 95% interval reaches. */
double student_reach(double freedom);
