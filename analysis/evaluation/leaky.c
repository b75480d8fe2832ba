/* Takes the studies' shortcuts on purpose, so that a user can see what they are worth. Nothing here
 * feeds the verdict. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/experiment.h"
#include "analysis/evaluation/statistics.h"
#include "analysis/numerics/matrix.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"

enum { USUAL_FOLDS = 5, MADE_UP_BLOCKS = 5, MOST_WINDOW_ROWS = 1600 };
enum { MOST_QUERIES = 2000, BLOCK = 128 };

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
    setup.activity = "Trying the shortcuts";
    leak.chance = 1 / (double)classes;
    size_t count = spec->recipe->folds ? (size_t)spec->recipe->folds : USUAL_FOLDS;
    bool ok = folds_make_shuffled(&folds, rows, count, spec->inner_folds, setup.seed, error) &&
              confusion && cross_validate(&setup, labels, 1, &predictions, error);
    const int *predicted = predictions.separate ? predictions.separate : predictions.combined;
    for (size_t i = 0; ok && i < (setup.weighs ? 1 : predictions.pipelines); i++) {
        const struct branch *branch = &setup.branches[i / setup.branches->pipelines.count];
        const char *classifier = branch->pipelines.items[i % branch->pipelines.count].name;
        count_confusions(confusion, classes, labels, predicted + i * rows, NULL, rows);
        leak.balanced_accuracy = balanced_accuracy(confusion, classes);
        ok = add_leak(comparison.readout, leak, setup.weighs ? spec->recipe->name : branch->name,
                      setup.weighs ? NULL : classifier, error);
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

struct sample {
    uint32_t trial, time;
};

/* With -|x|² / 2 after a training sample's channels and 1 after a query's, the nearest training
 * sample has the largest product. */
static bool gather(struct matrix *rows, const struct epochs *epochs, const struct sample *samples,
                   size_t count, bool queries, struct error *error)
{
    size_t channels = epochs->channels.count;
    bool ok = matrix_zeros(rows, count, channels + 1, error);
    for (size_t i = 0; ok && i < count; i++) {
        const struct epoch *epoch = &epochs->items[samples[i].trial];
        double *row = matrix_row(rows, i);
        for (size_t c = 0; c < channels; c++) {
            row[c] = epoch->samples[c * epoch->length + samples[i].time];
        }
        row[channels] = queries ? 1 : -vector_dot(row, row, channels) / 2;
    }
    return ok;
}

struct search {
    struct matrix queries;
    double best_products[MOST_QUERIES];
    int truth[MOST_QUERIES], predicted[MOST_QUERIES];
};

static bool search_block(struct search *search, const struct epochs *epochs, const int *labels,
                         const struct sample *samples, size_t count, struct error *error)
{
    struct matrix block;
    struct matrix products = {0};
    bool ok = gather(&block, epochs, samples, count, false, error) &&
              matrix_product(&products, &search->queries, &block, NULL, error);
    for (size_t q = 0; ok && q < products.rows; q++) {
        const double *row = matrix_row(&products, q);
        for (size_t i = 0; i < count; i++) {
            if (row[i] > search->best_products[q]) {
                search->best_products[q] = row[i];
                search->predicted[q] = labels[samples[i].trial];
            }
        }
    }
    matrix_destroy(&block);
    matrix_destroy(&products);
    return ok;
}

/* The worst shortcut: every sample is an example, and a random fifth of them is the test set. This
 * scores the nearest neighbour on up to MOST_QUERIES of them. */
static bool score_leaky_samples(double *score, const struct epochs *epochs, const int *labels,
                                size_t class_count, uint64_t seed, struct progress *progress,
                                struct error *error)
{
    size_t total = epochs->count * epochs->shortest;
    size_t held_out = MAX(total / USUAL_FOLDS, 1);
    size_t queries = MIN(held_out, MOST_QUERIES);
    struct sample *samples = allocate(total, sizeof *samples, error);
    struct search *search = allocate(1, sizeof *search, error);
    size_t *confusion = allocate(class_count * class_count, sizeof *confusion, error);
    bool ok = samples && search && confusion;
    if (ok) {
        for (size_t i = 0; i < total; i++) {
            samples[i] =
                (struct sample){(uint32_t)(i % epochs->count), (uint32_t)(i / epochs->count)};
        }
        struct random random = random_seeded(seed, 0);
        random_shuffle(&random, samples, total, sizeof *samples);
        for (size_t q = 0; q < queries; q++) {
            search->best_products[q] = -INFINITY;
            search->truth[q] = labels[samples[q].trial];
        }
        ok = gather(&search->queries, epochs, samples, queries, true, error);
        for (size_t at = held_out; ok && at < total; at += BLOCK) {
            ok = progress_continue(progress, error) &&
                 search_block(search, epochs, labels, samples + at, MIN(BLOCK, total - at), error);
        }
        count_confusions(confusion, class_count, search->truth, search->predicted, NULL, queries);
        *score = balanced_accuracy(confusion, class_count);
        matrix_destroy(&search->queries);
    }
    free(samples);
    free(search);
    free(confusion);
    return ok;
}

static bool split_samples(struct comparison comparison, const char *name,
                          const struct cleaning_steps *preprocessing, struct error *error)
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

/* Fits the chain to every trial, at the last point of its grid, and gives what comes out. */
static bool fit_on_all(struct feature_matrix *output, const struct experiment *experiment, size_t b,
                       const struct chain *chain, struct error *error)
{
    const struct feature_matrix *features = &experiment->rows[b].matrix;
    size_t classes = experiment->setup.class_count;
    size_t *sizes = allocate(classes, sizeof *sizes, error);
    for (size_t i = 0; sizes && i < features->rows; i++) {
        sizes[experiment->labels[i]]++;
    }
    struct matrix rows = {0};
    struct matrix fitted_rows = {0};
    struct fitted_chain fitted = {0};
    struct training_set training = {&rows,
                                    experiment->rows[b].blocks,
                                    experiment->labels,
                                    sizes,
                                    classes,
                                    .progress = experiment->setup.progress};
    bool ok = sizes && matrix_from_features(&rows, features, NULL, features->rows, error) &&
              chain_fit(&fitted, chain->steps, chain->count,
                        grid_size(chain->steps, chain->count) - 1, &training, &fitted_rows, error);
    size_t count = fitted_rows.rows * fitted_rows.columns;
    *output = (struct feature_matrix){ok ? allocate(count, sizeof(float), error) : NULL,
                                      fitted_rows.rows, fitted_rows.columns};
    for (size_t i = 0; output->values && i < count; i++) {
        output->values[i] = (float)fitted_rows.values[i];
    }
    matrix_destroy(&fitted_rows);
    matrix_destroy(&rows);
    fitted_chain_destroy(&fitted);
    free(sizes);
    return output->values != NULL;
}

/* Fits a pipeline up to its selection on every trial, and cross-validates only the rest. */
static bool select_first(struct comparison comparison, size_t b, const struct pipeline *pipeline,
                         struct error *error)
{
    const struct experiment *experiment = comparison.experiment;
    const struct chain *chain = &pipeline->chain;
    size_t end = chain->count;
    while (end > 0 && chain->steps[end - 1].algorithm != &best_reduction) {
        end--;
    }
    struct branch *rest = end > 0 ? allocate(1, sizeof *rest, error) : NULL;
    if (!rest) {
        return end == 0;
    }
    rest->name = experiment->spec->branches[b].name;
    rest->pipelines.items[rest->pipelines.count++].name = pipeline->name;
    struct chain selection = experiment->spec->branches[b].pipelines.shared;
    for (size_t i = 0; i < chain->count; i++) {
        struct chain *half = i < end ? &selection : &rest->pipelines.items[0].chain;
        half->steps[half->count++] = chain->steps[i];
    }
    struct source_rows rows = {0};
    bool ok = fit_on_all(&rows.matrix, experiment, b, &selection, error) &&
              run_branch(comparison, rest, &rows, experiment->labels, by_selection, error);
    feature_matrix_destroy(&rows.matrix);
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
        labels[trial_order->trials[i].trial] = (int)(i * MADE_UP_BLOCKS / trial_order->count);
    }
    bool ok = labels && run_shuffled(comparison, setup, labels, by_blocks, error);
    free(labels);
    return ok;
}

bool experiment_compare_leaky(struct experiment *experiment, struct readout *readout,
                              struct error *error)
{
    const struct pipeline_spec *spec = experiment->spec;
    const struct cleaning_steps none = {0};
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
        for (size_t h = 0; ok && h < spec->branches[b].pipelines.count; h++) {
            ok = select_first(comparison, b, &spec->branches[b].pipelines.items[h], error);
        }
    }
    return ok &&
           (!(wanted & SHORTCUT_SHUFFLED) ||
            run_shuffled(comparison, experiment->setup, experiment->labels, by_shuffling, error)) &&
           (!(wanted & SHORTCUT_BLOCKS) || make_up_blocks(comparison, error));
}
