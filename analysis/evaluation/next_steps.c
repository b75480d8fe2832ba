#include "analysis/evaluation/next_steps.h"

#include <math.h>

#include "analysis/evaluation/statistics.h"

/* Standard normal scores: for a one-sided test at 5%, and for passing it four times in five. */
static const double z_significance = 1.645;
static const double z_power = 0.842;

/* More trials cannot help labels that come in blocks, or are spread unevenly in time. */
size_t count_more_trials(const struct experiment *experiment, const struct readout *readout)
{
    double accuracy = readout->score.balanced_accuracy;
    double chance = readout->chance;
    if (readout->score.verdict != VERDICT_CHANCE || readout->score.p_value >= UNCLEAR_BELOW ||
        accuracy <= chance + 1e-9 || experiment->trial_order.blocked ||
        experiment->confounds.uneven) {
        return 0;
    }
    double spread =
        z_significance * sqrt(chance * (1 - chance)) + z_power * sqrt(accuracy * (1 - accuracy));
    double needed = CROSS_VALIDATION_INFLATION * pow(spread / (accuracy - chance), 2);
    /* The test has just found these trials too few, whatever the formula makes of them. */
    double more = fmax(needed - (double)readout->trials, (double)readout->trials / 2);
    double classes = (double)readout->labels.count;
    return (size_t)(ceil(fmin(more, 1e9) / classes) * classes);
}

/* The balanced accuracy of choosing between two classes by their held-out scores alone. */
static double pair_accuracy(const struct experiment *experiment, const struct readout *readout,
                            int first, int second)
{
    double sum = 0;
    for (size_t i = 0; i < readout->trials; i++) {
        int label = experiment->labels[i];
        if (label == first || label == second) {
            const double *scores = matrix_row(&experiment->held_out_scores, i);
            double lead = scores[label] - scores[label == first ? second : first];
            sum += ((lead > 0) + (lead >= 0)) / (4 * (double)readout->classes[label].trials);
        }
    }
    return sum;
}

void find_best_pair(const struct experiment *experiment, struct readout *readout)
{
    int classes = (int)readout->labels.count;
    double best = 0;
    double worst = 1;
    for (int first = 0; first < classes; first++) {
        for (int second = first + 1; second < classes; second++) {
            double accuracy = pair_accuracy(experiment, readout, first, second);
            worst = fmin(worst, accuracy);
            if (accuracy > best) {
                best = accuracy;
                readout->best_pair[0] = (size_t)first;
                readout->best_pair[1] = (size_t)second;
            }
        }
    }
    readout->has_best_pair = best > fmax(worst, 0.5) + 1e-9;
}
