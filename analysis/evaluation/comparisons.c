#include "analysis/evaluation/comparisons.h"

#include <math.h>

#include "analysis/evaluation/statistics.h"
#include "base/memory.h"

enum { MOST_EXACT_PAIRS = 50 };

static const double rounding = 1e-12; /* scores that differ by less are equal */
static const double normal_reach = 1.959963984540054;

struct sample_moments sample_of(const double *values, size_t count)
{
    struct sample_moments sample = {(double)count};
    for (size_t i = 0; i < count; i++) {
        sample.mean += values[i] / sample.count;
    }
    for (size_t i = 0; count > 1 && i < count; i++) {
        sample.variance += pow(values[i] - sample.mean, 2) / (sample.count - 1);
    }
    return sample;
}

double student_reach(double freedom)
{
    double low = 0;
    double high = 13; /* beyond that of one degree of freedom */
    for (int i = 0; i < 50; i++) {
        double middle = (low + high) / 2;
        *(student_tails(middle, freedom) > SIGNIFICANCE ? &low : &high) = middle;
    }
    return low;
}

static struct difference t_test(double mean, double standard_error, double freedom)
{
    if (standard_error < rounding) {
        return (struct difference){mean, {-1, 1}, NAN, 1};
    }
    double reach = student_reach(freedom) * standard_error;
    double t = mean / standard_error;
    return (struct difference){mean, {mean - reach, mean + reach}, t, student_tails(t, freedom)};
}

struct difference paired_t_test(struct sample_moments differences)
{
    struct difference test = t_test(
        differences.mean, sqrt(differences.variance / differences.count), differences.count - 1);
    if (isnan(test.statistic)) {
        test.p_value = fabs(test.mean) < rounding ? 1 : pow(0.5, differences.count - 1);
    }
    return test;
}

struct difference welch_t_test(struct sample_moments first, struct sample_moments second)
{
    double a = first.variance / first.count;
    double b = second.variance / second.count;
    double freedom = pow(a + b, 2) / (a * a / (first.count - 1) + b * b / (second.count - 1));
    return t_test(first.mean - second.mean, sqrt(a + b), freedom);
}

static double normal_tails(double z)
{
    return erfc(fabs(z) / sqrt(2));
}

struct difference rates_z_test(double first, double first_trials, double second,
                               double second_trials)
{
    double pooled =
        (first * first_trials + second * second_trials) / (first_trials + second_trials);
    double spread = sqrt(fmax(pooled * (1 - pooled), 0) * (1 / first_trials + 1 / second_trials));
    double mean = first - second;
    if (spread < rounding) {
        /* Both are perfect, or both nil, and either could lie as far off as Wilson's bound. */
        double bound = 1 / (1 + fmin(first_trials, second_trials) / pow(normal_reach, 2));
        return (struct difference){mean, {-bound, bound}, NAN, 1};
    }
    double reach = normal_reach * spread;
    return (struct difference){
        mean, {mean - reach, mean + reach}, mean / spread, normal_tails(mean / spread)};
}

/* Twice the rank by size, which is whole even in a tie; 0 for a zero. */
static size_t doubled_rank(const double *differences, size_t count, size_t index)
{
    double own = fabs(differences[index]);
    size_t rank = 1;
    for (size_t i = 0; i < count; i++) {
        double other = fabs(differences[i]);
        rank += other < rounding ? 0 : fabs(other - own) < rounding ? 1 : other < own ? 2 : 0;
    }
    return own < rounding ? 0 : rank;
}

/* The chance that random signs make the positive doubled ranks sum to at most `limit`. */
static double exact_tail(const double *differences, size_t count, size_t limit)
{
    double chances[MOST_EXACT_PAIRS * (MOST_EXACT_PAIRS + 1) / 2 + 1] = {1};
    for (size_t i = 0; i < count; i++) {
        size_t rank = doubled_rank(differences, count, i);
        for (size_t sum = limit + 1; sum-- > 0;) {
            chances[sum] = (chances[sum] + (sum >= rank ? chances[sum - rank] : 0)) / 2;
        }
    }
    double tail = 0;
    for (size_t sum = 0; sum <= limit; sum++) {
        tail += chances[sum];
    }
    return tail;
}

double signed_rank_p_value(const double *differences, size_t count)
{
    size_t sums[2] = {0, 0};
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        size_t rank = doubled_rank(differences, count, i);
        sums[differences[i] > 0] += rank;
        squares += (double)(rank * rank);
    }
    if (count <= MOST_EXACT_PAIRS) {
        return fmin(2 * exact_tail(differences, count, MIN(sums[0], sums[1])), 1);
    }
    return normal_tails(((double)sums[1] - (double)sums[0]) / sqrt(fmax(squares, 1)));
}

double combined_p_value(double log_sum, size_t count)
{
    /* Chi-squared with even freedom has the tail of a Poisson sum. Its terms are kept as
     * logarithms, since the first underflows in a large cohort. */
    double tail = 0;
    double log_term = log_sum;
    for (size_t k = 1; k <= count; k++) {
        tail += exp(log_term);
        log_term += log(-log_sum / (double)k);
    }
    return CLAMP(tail, 1e-300, 1);
}

double holm_p_value(const double *raw, size_t count, size_t index)
{
    double corrected = raw[index];
    for (size_t i = 0; i < count; i++) {
        size_t remaining = 0;
        for (size_t j = 0; raw[i] <= raw[index] && j < count; j++) {
            remaining += raw[j] >= raw[i];
        }
        corrected = remaining > 0 ? fmax(corrected, raw[i] * (double)remaining) : corrected;
    }
    return corrected > 1 ? 1 : corrected;
}
