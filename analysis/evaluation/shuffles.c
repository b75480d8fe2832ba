#include "analysis/evaluation/shuffles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"

static bool starts_stratum(const struct trial_order *trial_order, const struct folds *folds,
                           size_t at)
{
    const struct ordered_trial *trial = &trial_order->trials[at];
    if (trial_order->has_rounds) {
        return trial->round != trial[-1].round;
    }
    return folds->fold_at[at] != folds->fold_at[at - 1] ||
           (!trial_order->blocked && trial->run != trial[-1].run);
}

/* The multinomial coefficient. */
static double count_orders(const int *labels, size_t count)
{
    double orders = 1;
    for (size_t i = 1; i < count && isfinite(orders); i++) {
        size_t same = 1;
        for (size_t j = 0; j < i; j++) {
            same += labels[j] == labels[i];
        }
        orders = orders * (double)(i + 1) / (double)same;
    }
    return orders;
}

bool shuffles_init(struct shuffles *shuffles, const struct trial_order *trial_order,
                   const struct folds *folds, struct error *error)
{
    *shuffles = (struct shuffles){.trial_order = trial_order, .arrangements = 1};
    shuffles->unit_labels = allocate(trial_order->count, sizeof(int), error);
    shuffles->scratch = allocate(trial_order->count, sizeof(int), error);
    shuffles->starts = allocate(trial_order->count + 1, sizeof(size_t), error);
    if (!shuffles->unit_labels || !shuffles->scratch || !shuffles->starts) {
        return false;
    }
    for (size_t i = 0; i < trial_order->count; i++) {
        const struct ordered_trial *trial = &trial_order->trials[i];
        if (i > 0 && trial->unit == trial[-1].unit) {
            continue;
        }
        if (i == 0 || starts_stratum(trial_order, folds, i)) {
            shuffles->starts[shuffles->stratum_count++] = shuffles->unit_count;
        }
        shuffles->unit_labels[shuffles->unit_count++] = trial->label;
    }
    shuffles->starts[shuffles->stratum_count] = shuffles->unit_count;
    for (size_t s = 0; s < shuffles->stratum_count; s++) {
        const size_t *start = &shuffles->starts[s];
        shuffles->arrangements *= count_orders(shuffles->unit_labels + *start, start[1] - *start);
    }
    return true;
}

static void label_trials(const struct shuffles *shuffles, int *labels)
{
    const struct ordered_trial *ordered = shuffles->trial_order->trials;
    for (size_t i = 0, unit = 0; i < shuffles->trial_order->count; i++) {
        unit += i > 0 && ordered[i].unit != ordered[i - 1].unit;
        labels[ordered[i].trial] = shuffles->scratch[unit];
    }
}

void shuffles_draw(struct shuffles *shuffles, uint64_t seed, size_t index, int *labels)
{
    struct random random = random_seeded(seed, index);
    memcpy(shuffles->scratch, shuffles->unit_labels, shuffles->unit_count * sizeof(int));
    for (size_t s = 0; s < shuffles->stratum_count; s++) {
        const size_t *start = &shuffles->starts[s];
        random_shuffle(&random, shuffles->scratch + *start, start[1] - *start, sizeof(int));
    }
    label_trials(shuffles, labels);
}

static void swap(int *a, int *b)
{
    int kept = *a;
    *a = *b;
    *b = kept;
}

/* Steps to the next order in the dictionary, and from the last back to the first. */
static void next_order(int *labels, size_t count)
{
    size_t falling = count - 1;
    while (falling > 0 && labels[falling - 1] >= labels[falling]) {
        falling--;
    }
    if (falling > 0) {
        size_t larger = count - 1;
        while (labels[larger] <= labels[falling - 1]) {
            larger--;
        }
        swap(&labels[falling - 1], &labels[larger]);
    }
    for (size_t last = count - 1; falling < last; falling++, last--) {
        swap(&labels[falling], &labels[last]);
    }
}

void shuffles_enumerate(struct shuffles *shuffles, size_t index, int *labels)
{
    memcpy(shuffles->scratch, shuffles->unit_labels, shuffles->unit_count * sizeof(int));
    for (size_t s = 0; s < shuffles->stratum_count; s++) {
        int *stratum = shuffles->scratch + shuffles->starts[s];
        size_t count = shuffles->starts[s + 1] - shuffles->starts[s];
        size_t orders = (size_t)count_orders(stratum, count);
        for (size_t step = index % orders; step > 0; step--) {
            next_order(stratum, count);
        }
        index /= orders;
    }
    label_trials(shuffles, labels);
}

void shuffles_destroy(struct shuffles *shuffles)
{
    free(shuffles->unit_labels);
    free(shuffles->starts);
    free(shuffles->scratch);
    *shuffles = (struct shuffles){0};
}
