/* Turns the predictions for the true labels into a readout's scores, still untested. */
#include "analysis/evaluation/experiment.h"

#include <stdlib.h>

#include "analysis/evaluation/statistics.h"
#include "base/memory.h"
#include "base/text.h"

static struct score count_score(size_t *confusion, const struct experiment *experiment,
                                const int *predicted)
{
    size_t classes = experiment->trials.labels.count;
    size_t trials = experiment->trials.count;
    count_confusions(confusion, classes, experiment->labels, predicted, NULL, trials);
    return (struct score){.trials = trials,
                          .accuracy = plain_accuracy(confusion, classes),
                          .balanced_accuracy = balanced_accuracy(confusion, classes)};
}

static void fill_classes(struct readout *readout)
{
    size_t classes = readout->labels.count;
    const size_t *confusion = readout->confusion;
    for (size_t k = 0; k < classes; k++) {
        size_t predicted = 0;
        for (size_t truth = 0; truth < classes; truth++) {
            predicted += confusion[truth * classes + k];
        }
        struct class_result *result = &readout->classes[k];
        result->recall = (double)confusion[k * classes + k] / (double)MAX(result->trials, 1);
        result->precision = (double)confusion[k * classes + k] / (double)MAX(predicted, 1);
    }
}

static bool fill_folds(struct readout *readout, const struct experiment *experiment,
                       const struct predictions *predictions, struct error *error)
{
    size_t classes = readout->labels.count;
    size_t *confusion = allocate(classes * classes, sizeof *confusion, error);
    readout->folds = allocate(experiment->folds.count, sizeof *readout->folds, error);
    bool ok = confusion && readout->folds;
    for (size_t i = 0; ok && i < experiment->folds.count; i++) {
        const struct fold *fold = &experiment->folds.items[i];
        struct fold_result *result = &readout->folds[readout->fold_count++];
        count_confusions(confusion, classes, experiment->labels, predictions->combined,
                         fold->trials.test, fold->trials.test_count);
        ok = (result->held_out = text_duplicate(fold->held_out, error));
        result->training_trials = fold->trials.train_count;
        result->test_trials = fold->trials.test_count;
        result->balanced_accuracy = balanced_accuracy(confusion, classes);
        result->fingerprint = predictions->fingerprints[i];
    }
    free(confusion);
    return ok;
}

static bool fill_table(struct result_table *table, const struct experiment *experiment,
                       const struct predictions *predictions, struct error *error)
{
    const struct pipeline_spec *spec = experiment->spec;
    table->cells = allocate(predictions->pipelines, sizeof *table->cells, error);
    size_t size = experiment->trials.labels.count * experiment->trials.labels.count;
    table->confusions = allocate(predictions->pipelines * size, sizeof(size_t), error);
    bool ok = table->cells && table->confusions;
    bool one_row = spec->own_inputs;
    for (size_t b = 0; ok && b < spec->branch_count; b++) {
        const struct branch *branch = &spec->branches[b];
        if (b == 0 || !one_row) {
            ok = string_list_add(&table->features, error, "%s",
                                 one_row ? "own input" : branch->name);
        }
        for (size_t h = 0; ok && (b == 0 || one_row) && h < branch->pipelines.count; h++) {
            ok = string_list_add(&table->classifiers, error, "%s", branch->pipelines.items[h].name);
        }
    }
    size_t stride = predictions->labellings * predictions->rows;
    for (size_t i = 0; ok && i < predictions->pipelines; i++) {
        table->cells[i] = count_score(table->confusions + i * size, experiment,
                                      predictions->separate + i * stride);
    }
    return ok;
}

static bool fill_shares(struct readout *readout, const struct pipeline_spec *spec,
                        const struct predictions *predictions, struct error *error)
{
    readout->shares = allocate(predictions->pipelines, sizeof *readout->shares, error);
    if (!readout->shares) {
        return false;
    }
    for (const struct branch *branch = spec->branches; branch < spec->branches + spec->branch_count;
         branch++) {
        for (size_t h = 0; h < branch->pipelines.count; h++) {
            text_append(readout->shares[readout->share_count++].name, READOUT_NAME_SIZE, "%s, %s",
                        branch->name, branch->pipelines.items[h].name);
        }
    }
    for (size_t fold = 0; fold < readout->fold_count; fold++) {
        const double *weights = predictions->weights + fold * predictions->pipelines;
        double total = 0;
        for (size_t i = 0; i < predictions->pipelines; i++) {
            total += weights[i];
        }
        for (size_t i = 0; i < predictions->pipelines; i++) {
            readout->shares[i].share += weights[i] / (total * (double)readout->fold_count);
        }
    }
    return true;
}

static bool fill_sweeps(struct readout *readout, const struct pipeline_spec *spec,
                        const struct predictions *predictions, struct error *error)
{
    const struct sweep_choice *first = predictions->choices;
    for (size_t b = 0; b < spec->branch_count; b++) {
        const struct branch *branch = &spec->branches[b];
        for (size_t h = 0; h < branch->pipelines.count; h++, first++) {
            for (size_t fold = 0; fold < readout->fold_count; fold++) {
                struct sweep_result result = {fold, "", branch->pipelines.items[h].name,
                                              first[fold * predictions->pipelines]};
                if (result.choice.tried == 0) {
                    continue;
                }
                if (!RESERVE(readout->sweeps, readout->sweep_capacity, readout->sweep_count + 1,
                             error)) {
                    return false;
                }
                text_copy(result.features, sizeof result.features, branch->name);
                readout->sweeps[readout->sweep_count++] = result;
            }
        }
    }
    return true;
}

bool results_collect(struct readout *readout, const struct experiment *experiment,
                     const struct predictions *predictions, struct error *error)
{
    size_t classes = readout->labels.count;
    readout->confusion = allocate(classes * classes, sizeof(size_t), error);
    if (!readout->confusion) {
        return false;
    }
    readout->score = count_score(readout->confusion, experiment, predictions->combined);
    fill_classes(readout);
    return fill_folds(readout, experiment, predictions, error) &&
           fill_sweeps(readout, experiment->spec, predictions, error) &&
           (!predictions->separate ||
            fill_table(&readout->table, experiment, predictions, error)) &&
           (!experiment->spec->weighs ||
            fill_shares(readout, experiment->spec, predictions, error));
}
