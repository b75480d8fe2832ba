#include "analysis/evaluation/statistics.h"

#include <math.h>
#include <string.h>

#include "base/os/libc.h"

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
