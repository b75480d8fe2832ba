#include "analysis/evaluation/statistics.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/libc.h"

enum { MOST_EXACT_PAIRS = 50 };

static const double rounding = 1e-12; /* scores that differ by less are equal */
static const double normal_critical = 1.959963984540054;

void count_confusions(size_t *confusion, size_t classes, const int *truth, const int *predicted,
                      const size_t *rows, size_t count)
{
    memset(confusion, 0, classes * classes * sizeof *confusion);
    for (size_t i = 0; i < count; i++) {
        size_t row = rows ? rows[i] : i;
        confusion[(size_t)truth[row] * classes + (size_t)predicted[row]]++;
    }
}

double balanced_accuracy(const size_t *confusion, size_t classes)
{
    double recalls = 0;
    double present = 0;
    for (size_t k = 0; k < classes; k++) {
        size_t trials = 0;
        for (size_t j = 0; j < classes; j++) {
            trials += confusion[k * classes + j];
        }
        if (trials > 0) {
            recalls += (double)confusion[k * classes + k] / (double)trials;
            present++;
        }
    }
    return recalls / fmax(present, 1);
}

bool labels_come_in_blocks(double trials, double changes, double same_pairs)
{
    double rate = 1 - 2 * same_pairs / (trials * (trials - 1));
    double shortfall = (trials - 1) * rate - changes;
    return trials >= 1.5 * (changes + 1) && shortfall > 3 * sqrt(trials * rate * (1 - rate));
}

double plain_accuracy(const size_t *confusion, size_t classes)
{
    size_t hits = 0;
    size_t trials = 0;
    for (size_t i = 0; i < classes * classes; i++) {
        hits += i % (classes + 1) == 0 ? confusion[i] : 0;
        trials += confusion[i];
    }
    return (double)hits / fmax((double)trials, 1);
}

/* The regularised incomplete beta function, by its hypergeometric series (DLMF 8.17.8), whose
 * terms are positive and, on this side of the mean, falling. */
static double incomplete_beta(double a, double b, double x)
{
    if (x <= 0 || x >= 1) {
        return x >= 1;
    }
    bool mirrored = x > (a + 1) / (a + b + 2);
    double p = mirrored ? b : a;
    double z = mirrored ? 1 - x : x;
    double sum = 0;
    double term = 1;
    for (int i = 0; term > sum * 1e-16; i++) {
        sum += term;
        term *= z * (a + b + i) / (p + 1 + i);
    }
    double log_beta = log_gamma(a) + log_gamma(b) - log_gamma(a + b);
    double tail = exp(a * log(x) + b * log1p(-x) - log_beta) * sum / p;
    return mirrored ? 1 - tail : tail;
}

double binomial_tail(double hits, double trials, double rate)
{
    return hits <= 0 ? 1 : incomplete_beta(hits, trials - hits + 1, rate);
}

double student_tails(double t, double freedom)
{
    return incomplete_beta(freedom / 2, 0.5, freedom / (freedom + t * t));
}

/* The rate at which so many hits have this tail probability. */
static double lower_bound(double hits, double trials, double tail)
{
    double low = 0;
    double high = 1;
    for (int i = 0; i < 50; i++) {
        double middle = (low + high) / 2;
        *(binomial_tail(hits, trials, middle) < tail ? &low : &high) = middle;
    }
    return low;
}

void score_conclude(struct score *score, double chance, double trials, double miss_rate)
{
    double observed = score->balanced_accuracy;
    double low = lower_bound(observed * trials, trials, miss_rate / 2);
    double high = 1 - lower_bound((1 - observed) * trials, trials, miss_rate / 2);
    bool above = score->p_value <= SIGNIFICANCE && observed > chance;
    score->chance = chance;
    score->interval_trials = trials;
    score->verdict = above ? VERDICT_ABOVE_CHANCE : VERDICT_CHANCE;
    /* Rates up to chance are kept or ruled out by the one-sided test, and higher ones by the
     * two-sided interval. Each has the stated level, so the set that remains has it too. */
    double just_above = fmin(chance + 1e-4, observed);
    score->interval[0] = above ? fmax(low, just_above) : fmin(low, chance);
    score->interval[1] = fmax(high, chance);
}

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

double student_critical(double freedom)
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
    double margin = student_critical(freedom) * standard_error;
    double t = mean / standard_error;
    return (struct difference){mean, {mean - margin, mean + margin}, t, student_tails(t, freedom)};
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
        double bound = 1 / (1 + fmin(first_trials, second_trials) / pow(normal_critical, 2));
        return (struct difference){mean, {-bound, bound}, NAN, 1};
    }
    double margin = normal_critical * spread;
    return (struct difference){
        mean, {mean - margin, mean + margin}, mean / spread, normal_tails(mean / spread)};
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
