/* Takes the studies' shortcuts on purpose, so that a user can see what they are worth. Nothing here
 * feeds the verdict. */
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/experiment.h"
#include "analysis/evaluation/leaky_samples.h"
#include "analysis/evaluation/statistics.h"
#include "analysis/learning/learner.h"
#include "analysis/learning/transforms/selection.h"
#include "base/memory.h"
#include "base/text.h"

enum { USUAL_FOLDS = 5, MADE_UP_BLOCKS = 5, MOST_WINDOW_ROWS = 1600 };

static const struct leaky_result by_samples = {"samples",
                                               "Samples of one trial on both sides of the split"};
static const struct leaky_result by_windows = {"windows",
                                               "Windows of one trial on both sides of the split"};
static const struct leaky_result by_selection = {
    "selection", "Features selected on all trials, before splitting"};
static const struct leaky_result by_shuffling = {
    "shuffled", "Trials dealt to folds at random, whatever their round or block"};
static const struct leaky_result by_blocks = {
    "blocks", "Five made-up labels, one block each, in random folds: drift alone"};

struct comparison {
    struct experiment *experiment;
    struct readout *readout;
};

static bool add_leak(struct readout *readout, struct leaky_result leak, const char *features,
                     const char *classifier, struct error *error)
{
    text_append(leak.pipeline, sizeof leak.pipeline, "%s%s%s", features, classifier ? ", " : "",
                classifier ? classifier : "");
    if (!RESERVE(readout->leaks, readout->leak_capacity, readout->leak_count + 1, error)) {
        return false;
    }
    readout->leaks[readout->leak_count++] = leak;
    return true;
}

/* Cross-validates in random folds, and adds a result for each pipeline, or one for their mix. */
static bool run_shuffled(struct comparison comparison, struct cross_validation setup,
                         const int *labels, struct leaky_result leak, struct error *error)
{
    const struct pipeline_spec *spec = comparison.experiment->spec;
    size_t rows = setup.rows[0].matrix.rows;
    size_t classes = setup.class_count;
    struct folds folds;
    struct predictions predictions = {0};
    size_t *confusion = allocate(classes * classes, sizeof *confusion, error);
    setup.folds = &folds;
    setup.stage = "Trying the shortcuts";
    leak.chance = 1 / (double)classes;
    size_t count = spec->recipe->folds ? (size_t)spec->recipe->folds : USUAL_FOLDS;
    bool ok = folds_make_shuffled(&folds, rows, count, spec->inner_folds, setup.seed, error) &&
              confusion && cross_validate(&setup, labels, 1, &predictions, error);
    const int *predicted = predictions.separate ? predictions.separate : predictions.combined;
    for (size_t i = 0; ok && i < (setup.weighs ? 1 : predictions.pipelines); i++) {
        const struct branch *branch = &setup.branches[i / setup.branches->head_count];
        const char *head = branch->heads[i % branch->head_count].name;
        count_confusions(confusion, classes, labels, predicted + i * rows, NULL, rows);
        leak.balanced_accuracy = balanced_accuracy(confusion, classes);
        ok = add_leak(comparison.readout, leak, setup.weighs ? spec->recipe->name : branch->name,
                      setup.weighs ? NULL : head, error);
    }
    predictions_destroy(&predictions);
    folds_destroy(&folds);
    free(confusion);
    return ok;
}

static bool run_branch(struct comparison comparison, const struct branch *branch,
                       const struct source_rows *rows, const int *labels, struct leaky_result leak,
                       struct error *error)
{
    struct cross_validation setup = comparison.experiment->setup;
    setup.branches = branch;
    setup.rows = rows;
    setup.branch_count = 1;
    setup.weighs = false;
    return run_shuffled(comparison, setup, labels, leak, error);
}

static bool split_samples(struct comparison comparison, const char *name,
                          const struct preprocessing *preprocessing, struct error *error)
{
    struct experiment *experiment = comparison.experiment;
    struct row_reader *reader = &experiment->reader;
    struct leaky_result leak = by_samples;
    leak.chance = comparison.readout->chance;
    return row_reader_epochs(reader, preprocessing, error) &&
           score_leaky_samples(&leak.balanced_accuracy, &reader->epochs, experiment->labels,
                               experiment->setup.class_count, experiment->setup.seed,
                               reader->progress, error) &&
           add_leak(comparison.readout, leak, name, "nearest neighbour", error);
}

static void copy_window(float *to, const struct source_rows *whole, size_t trial, size_t window)
{
    size_t values = whole->matrix.columns / (whole->blocks * whole->windows);
    const float *row = whole->matrix.values + trial * whole->matrix.columns;
    for (size_t channel = 0; channel < whole->blocks; channel++) {
        memcpy(to + channel * values, row + (channel * whole->windows + window) * values,
               values * sizeof *to);
    }
}

/* Each window becomes a row. To bound the time, only the first windows of long trials do. */
static bool split_windows(struct comparison comparison, size_t b, struct error *error)
{
    const struct experiment *experiment = comparison.experiment;
    const struct source_rows *whole = &experiment->rows[b];
    size_t each = CLAMP(MOST_WINDOW_ROWS / whole->matrix.rows, 2, whole->windows);
    size_t count = whole->matrix.rows * each;
    size_t columns = whole->matrix.columns / whole->windows;
    struct source_rows rows = {{allocate(count, columns * sizeof(float), error), count, columns}};
    int *labels = allocate(count, sizeof *labels, error);
    bool ok = rows.matrix.values && labels;
    for (size_t i = 0; ok && i < count; i++) {
        copy_window(rows.matrix.values + i * columns, whole, i / each, i % each);
        labels[i] = experiment->labels[i / each];
    }
    ok = ok &&
         run_branch(comparison, &experiment->spec->branches[b], &rows, labels, by_windows, error);
    feature_matrix_destroy(&rows.matrix);
    free(labels);
    return ok;
}

/* Runs the trunk and the head's first `steps` on every trial, at the last point of their grid. */
static bool fit_on_all(const struct experiment *experiment, size_t b, const struct chain *chain,
                       size_t steps, struct matrix *output, struct error *error)
{
    const struct chain *trunk = &experiment->spec->branches[b].trunk;
    const struct feature_matrix *features = &experiment->rows[b].matrix;
    struct matrix rows[2] = {{0}};
    struct segment segments[2] = {{0}};
    struct class_labelling all;
    bool ok = labelling_init(&all, experiment->labels, NULL, features->rows,
                             experiment->setup.class_count, error);
    struct training_set training = {&rows[0],    experiment->rows[b].blocks,
                                    all.labels,  all.sizes,
                                    all.present, .progress = experiment->setup.progress};
    ok = ok && matrix_from_features(&rows[0], features, NULL, features->rows, error) &&
         segment_fit(&segments[0], trunk->steps, trunk->count, 0, &training, &rows[1], error);
    training.rows = &rows[1];
    ok = ok && segment_fit(&segments[1], chain->steps, steps, grid_size(chain->steps, steps) - 1,
                           &training, output, error);
    for (size_t i = 0; i < 2; i++) {
        matrix_destroy(&rows[i]);
        segment_destroy(&segments[i]);
    }
    labelling_destroy(&all);
    return ok;
}

static bool select_first(struct comparison comparison, size_t b, const struct head *head,
                         struct error *error)
{
    const struct experiment *experiment = comparison.experiment;
    const struct chain *chain = &head->chain;
    size_t steps = chain->count;
    while (steps > 0 && chain->steps[steps - 1].stage != &selection_stages[SELECTION_STAGES - 1]) {
        steps--;
    }
    if (steps == 0) {
        return true;
    }
    struct matrix selected = {0};
    struct branch *rest = allocate(1, sizeof *rest, error);
    bool ok = rest && fit_on_all(experiment, b, chain, steps, &selected, error);
    size_t count = selected.rows * selected.columns;
    struct source_rows rows = {
        {allocate(count, sizeof(float), error), selected.rows, selected.columns}};
    ok = ok && rows.matrix.values;
    if (ok) {
        for (size_t i = 0; i < count; i++) {
            rows.matrix.values[i] = (float)selected.values[i];
        }
        rest->name = experiment->spec->branches[b].name;
        rest->head_count = 1;
        rest->heads[0].name = head->name;
        rest->heads[0].chain.count = chain->count - steps;
        memcpy(rest->heads[0].chain.steps, chain->steps + steps,
               (chain->count - steps) * sizeof *chain->steps);
        ok = run_branch(comparison, rest, &rows, experiment->labels, by_selection, error);
    }
    feature_matrix_destroy(&rows.matrix);
    matrix_destroy(&selected);
    free(rest);
    return ok;
}

static bool make_up_blocks(struct comparison comparison, struct error *error)
{
    const struct trial_order *trial_order = &comparison.experiment->trial_order;
    struct cross_validation setup = comparison.experiment->setup;
    setup.class_count = MADE_UP_BLOCKS;
    int *labels = allocate(trial_order->count, sizeof *labels, error);
    for (size_t i = 0; labels && i < trial_order->count; i++) {
        labels[trial_order->places[i].trial] = (int)(i * MADE_UP_BLOCKS / trial_order->count);
    }
    bool ok = labels && run_shuffled(comparison, setup, labels, by_blocks, error);
    free(labels);
    return ok;
}

bool experiment_compare_leaky(struct experiment *experiment, struct readout *readout,
                              struct error *error)
{
    const struct pipeline_spec *spec = experiment->spec;
    const struct preprocessing none = {0};
    struct comparison comparison = {experiment, readout};
    unsigned wanted = spec->recipe->shortcuts;
    bool ok = !(wanted & SHORTCUT_SAMPLES) ||
              (split_samples(comparison, "raw", &none, error) &&
               (!spec->recipe->preprocessing ||
                split_samples(comparison, "preprocessed", spec->recipe->preprocessing, error)));
    for (size_t b = 0; ok && wanted & SHORTCUT_WINDOWS && b < spec->branch_count; b++) {
        ok = experiment->rows[b].windows < 2 || spec->branches[b].needs_layout ||
             split_windows(comparison, b, error);
    }
    for (size_t b = 0; wanted & SHORTCUT_SELECTION && b < spec->branch_count; b++) {
        for (size_t h = 0; ok && h < spec->branches[b].head_count; h++) {
            ok = select_first(comparison, b, &spec->branches[b].heads[h], error);
        }
    }
    return ok &&
           (!(wanted & SHORTCUT_SHUFFLED) ||
            run_shuffled(comparison, experiment->setup, experiment->labels, by_shuffling, error)) &&
           (!(wanted & SHORTCUT_BLOCKS) || make_up_blocks(comparison, error));
}
