#include "analysis/evaluation/confounds.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"

/* Fewer trials than this can lie together by luck. */
enum { SHORTEST_BLOCK = 3 };

/* Visits share an order if they agree plainly, or slightly but by more standard deviations than
 * shuffled ones would. */
static const double plain_agreement = 0.5, slight_agreement = 0.1, luck_deviations = 5;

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
    }
}

/* The labels of a stretch of trials, in the order of their first trials. */
struct label_sequence {
    int labels[MOST_CLASSES];
    size_t count;
    size_t blocks;
    size_t end; /* the position after the stretch */
};

/* Of the visit, or of the whole domain, that begins at `start`. */
static struct label_sequence sequence_from(const struct trial_order *trial_order, size_t start,
                                           bool of_domain)
{
    const struct ordered_trial *all = trial_order->trials;
    struct label_sequence sequence = {0};
    bool seen[MOST_CLASSES] = {false};
    size_t i = start;
    for (; i < trial_order->count && all[i].domain == all[start].domain &&
           (of_domain || all[i].visit == all[start].visit);
         i++) {
        sequence.blocks += i == start || all[i].label != all[i - 1].label;
        if (!seen[all[i].label]) {
            seen[all[i].label] = true;
            sequence.labels[sequence.count++] = all[i].label;
        }
    }
    sequence.end = i;
    return sequence;
}

/* `before` is [first × classes + second], and counts how often one label precedes another. */
static void count_precedence(double *before, size_t classes, const struct label_sequence *sequence)
{
    for (size_t a = 0; a < sequence->count; a++) {
        for (size_t b = a + 1; b < sequence->count; b++) {
            before[(size_t)sequence->labels[a] * classes + (size_t)sequence->labels[b]]++;
        }
    }
}

/* Whatever differs between people would tell such a pair of labels apart. `before` is zeroed. */
static void find_labels_apart(char *reason, const struct trial_order *trial_order,
                              const struct folds *folds, const struct string_list *labels,
                              double *before)
{
    size_t classes = labels->count;
    for (size_t start = 0; start < trial_order->count;) {
        struct label_sequence sequence = sequence_from(trial_order, start, true);
        count_precedence(before, classes, &sequence);
        start = sequence.end;
    }
    for (size_t a = 0; a < classes; a++) {
        for (size_t b = a + 1; b < classes && !*reason; b++) {
            if (before[a * classes + b] + before[b * classes + a] == 0) {
                text_append(reason, READOUT_SENTENCE_SIZE, "No one %s has both '%s' and '%s'",
                            folds->split == SPLIT_SESSIONS ? "session" : "participant",
                            labels->items[a], labels->items[b]);
            }
        }
    }
}

/* Drift that starts afresh with each visit tells labels apart by their place in it, if each comes
 * once, as a trial or a block, and the visits agree on the order. Their agreement is the mean of
 * Kendall's tau over all pairs of them. `before` is zeroed. */
static void find_fixed_order(char *reason, const struct trial_order *trial_order, double *before)
{
    size_t classes = trial_order->class_count;
    size_t trials = 0;
    double visits = 0;
    for (size_t start = 0; start < trial_order->count;) {
        struct label_sequence sequence = sequence_from(trial_order, start, false);
        /* A word in four may have been taken again. */
        if (sequence.count > 1 && 4 * sequence.blocks <= 5 * sequence.count) {
            count_precedence(before, classes, &sequence);
            trials += sequence.end - start;
            visits++;
        }
        start = sequence.end;
    }
    double agreeing = 0;
    double compared = 0;
    for (size_t a = 0; a < classes; a++) {
        for (size_t b = a + 1; b < classes; b++) {
            double both = before[a * classes + b] + before[b * classes + a];
            agreeing += pow(before[a * classes + b] - before[b * classes + a], 2) - both;
            compared += both * (both - 1);
        }
    }
    if (2 * trials < trial_order->count || compared == 0) {
        return;
    }
    double tau = agreeing / compared;
    double k = (double)classes;
    double by_luck = sqrt(4 * (2 * k + 5) / (9 * k * (k - 1) * visits * (visits - 1)));
    if (tau >= plain_agreement || tau >= fmax(slight_agreement, luck_deviations * by_luck)) {
        text_append(reason, READOUT_SENTENCE_SIZE,
                    "Each visit holds one %s of each label, in %sthe same order",
                    trial_order->blocked ? "block" : "trial", tau < 1 ? "much " : "");
    }
}

static bool find_reason_in_pairs(char *reason, const struct trial_order *trial_order,
                                 const struct folds *folds, const struct string_list *labels,
                                 struct error *error)
{
    size_t cells = labels->count * labels->count;
    double *before = allocate(2 * cells, sizeof *before, error);
    if (!before) {
        return false;
    }
    find_labels_apart(reason, trial_order, folds, labels, before);
    if (!*reason) {
        find_fixed_order(reason, trial_order, before + cells);
    }
    free(before);
    return true;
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
    if (!*confounds->reason && classes <= MOST_CLASSES &&
        !find_reason_in_pairs(confounds->reason, trial_order, folds, labels, error)) {
        return false;
    }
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
