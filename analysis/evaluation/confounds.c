#include "analysis/evaluation/confounds.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"

/* Fewer trials than this can lie together by luck. */
enum { SHORTEST_BLOCK = 3 };

/* Whether any shuffle can swap this label with another. */
static bool mixes_with_others(const struct shuffles *shuffles, int label)
{
    for (size_t s = 0; s < shuffles->stratum_count; s++) {
        size_t own = 0;
        for (size_t unit = shuffles->starts[s]; unit < shuffles->starts[s + 1]; unit++) {
            own += shuffles->unit_labels[unit] == label;
        }
        if (own > 0 && own < shuffles->starts[s + 1] - shuffles->starts[s]) {
            return true;
        }
    }
    return false;
}

/* How many trials a label has, and over how many blocks and folds they lie. */
struct label_spread {
    size_t trials, blocks, folds;
};

static struct label_spread spread_of(const struct trial_order *trial_order,
                                     const struct folds *folds, int label)
{
    struct label_spread spread = {0};
    int last_fold = -1;
    for (size_t i = 0; i < trial_order->count; i++) {
        if (trial_order->trials[i].label == label) {
            spread.trials++;
            spread.blocks += i == 0 || trial_order->trials[i - 1].label != label;
            spread.folds += folds->fold_at[i] != last_fold;
            last_fold = folds->fold_at[i];
        }
    }
    return spread;
}

/* Drift that starts afresh with each run then predicts the label in all of them. */
static bool every_run_is_the_same_blocks(const struct shuffles *shuffles)
{
    const struct trial_order *trial_order = shuffles->trial_order;
    if (!trial_order->blocked || !trial_order->has_rounds) {
        return false;
    }
    for (size_t i = 1; i < trial_order->count; i++) {
        const struct ordered_trial *trial = &trial_order->trials[i];
        if ((trial->run != trial[-1].run) != (trial->round != trial[-1].round)) {
            return false;
        }
    }
    size_t period = shuffles->starts[1];
    for (size_t unit = period; unit < shuffles->unit_count; unit++) {
        if (shuffles->unit_labels[unit] != shuffles->unit_labels[unit - period]) {
            return false;
        }
    }
    return true;
}

static void find_reason(char *reason, const struct shuffles *shuffles, const struct folds *folds,
                        const struct string_list *labels)
{
    const size_t size = READOUT_SENTENCE_SIZE;
    size_t single_blocks = 0;
    const char *in_one_block = NULL;
    const char *apart = NULL;
    for (size_t label = labels->count; label-- > 0;) {
        struct label_spread spread = spread_of(shuffles->trial_order, folds, (int)label);
        single_blocks += spread.blocks == 1;
        if (spread.trials >= SHORTEST_BLOCK && spread.blocks == 1) {
            in_one_block = labels->items[label];
        }
        if ((spread.trials > SHORTEST_BLOCK && spread.folds == 1) ||
            !mixes_with_others(shuffles, (int)label)) {
            apart = labels->items[label];
        }
    }
    if (single_blocks == labels->count) {
        text_copy(reason, size, "Each label was recorded as one block");
    } else if (in_one_block) {
        text_append(reason, size, "The label '%s' was recorded as one block", in_one_block);
    } else if (apart) {
        bool in_time = folds->split == SPLIT_ROUNDS || folds->split == SPLIT_STRETCHES;
        text_append(reason, size, "The label '%s' is not mixed with the others across the %s",
                    apart, in_time ? "recording" : split_name(folds->split));
    } else if (every_run_is_the_same_blocks(shuffles)) {
        text_copy(reason, size, "Every run holds one block of each label, in the same order");
    }
}

/* `table` is [fold × classes + class] and counts units, with a last row of the classes' totals. */
static void judge_evenness(struct confounds *confounds, const double *table, size_t folds,
                           size_t classes, double units)
{
    const double *totals = table + folds * classes;
    double chi_square = 0;
    double best_recalls = 0;
    for (const double *row = table; row < totals; row += classes) {
        double size = 0;
        double best = 0;
        for (size_t k = 0; k < classes; k++) {
            size += row[k];
            best = fmax(best, row[k] / totals[k]);
        }
        for (size_t k = 0; k < classes; k++) {
            double expected = size * totals[k] / units;
            chi_square += (row[k] - expected) * (row[k] - expected) / expected;
        }
        best_recalls += best;
    }
    /* Wilson and Hilferty's normal approximation, at p < 0.001. */
    double freedom = (double)((folds - 1) * (classes - 1));
    double variance = 2 / (9 * freedom);
    confounds->uneven = cbrt(chi_square / freedom) - (1 - variance) > 3.1 * sqrt(variance);
    confounds->time_alone = (confounds->uneven ? best_recalls : 1) / (double)classes;
}

bool confounds_find(struct confounds *confounds, const struct shuffles *shuffles,
                    const struct folds *folds, const struct string_list *labels,
                    struct error *error)
{
    *confounds = (struct confounds){0};
    find_reason(confounds->reason, shuffles, folds, labels);
    const struct trial_order *trial_order = shuffles->trial_order;
    size_t classes = labels->count;
    double *table = allocate((folds->count + 1) * classes, sizeof *table, error);
    if (!table) {
        return false;
    }
    for (size_t i = 0; i < trial_order->count; i++) {
        const struct ordered_trial *trial = &trial_order->trials[i];
        if (i == 0 || trial->unit != trial[-1].unit) {
            table[(size_t)folds->fold_at[i] * classes + (size_t)trial->label]++;
            table[folds->count * classes + (size_t)trial->label]++;
        }
    }
    judge_evenness(confounds, table, folds->count, classes, (double)shuffles->unit_count);
    free(table);
    return true;
}
