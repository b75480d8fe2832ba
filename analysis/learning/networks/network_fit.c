/* Trains a network on each try of its settings, and keeps the one with the lowest loss. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/learning/networks/descent.h"
#include "analysis/learning/networks/inputs.h"
#include "analysis/learning/networks/network_stage.h"
#include "analysis/learning/networks/sweep.h"
#include "base/memory.h"

enum { VALIDATION_DIVISOR = 5 };

struct fitting {
    const struct architecture *architecture;
    const struct training_set *training;
    struct fitted *fitted;
    struct row_layout layout;
    struct network_geometry geometry; /* as far as the rows decide it */
    struct matrix scaling;            /* of the present try, as are the inputs */
    float *inputs;
    struct examples examples;
    struct matrix tries;
    struct descent_outcome best;
    size_t diverged, last_diverged_pass;
};

/* Rows that have lost their layout, as after PCA, are one channel of unlike values. */
static void find_geometry(struct fitting *fitting)
{
    const struct training_set *training = fitting->training;
    size_t columns = training->rows->columns;
    bool known = training->layout && training->layout->columns == columns;
    fitting->layout = known ? *training->layout : (struct row_layout){columns, 1, 1};
    size_t length = columns / fitting->layout.channels;
    size_t period = fitting->layout.rate > 0 ? 1 : length / fitting->layout.windows;
    fitting->geometry =
        (struct network_geometry){fitting->layout.channels, length, period, training->class_count};
}

static bool holds_every_class(const struct training_set *training, const size_t *rows, size_t count)
{
    for (size_t k = 0; k < training->class_count; k++) {
        size_t i = 0;
        while (i < count && (size_t)training->labels[rows[i]] != k) {
            i++;
        }
        if (i == count) {
            return false;
        }
    }
    return true;
}

/* The fold's own validation part unless it is too large to spare, or else the last rows; and none
 * if it would take a whole class or hold only one. `all` has room for every row's position. */
static struct partition choose_parts(const struct training_set *training, size_t *all)
{
    size_t count = training->rows->rows;
    for (size_t i = 0; i < count; i++) {
        all[i] = i;
    }
    size_t spared = count / VALIDATION_DIVISOR;
    struct partition parts = {all, all + count - spared, count - spared, spared};
    if (training->early_stopping && training->early_stopping->test_count <= 2 * spared) {
        parts = *training->early_stopping;
    }
    bool mixed = false;
    for (size_t i = 1; i < parts.test_count; i++) {
        mixed |= training->labels[parts.test[i]] != training->labels[parts.test[0]];
    }
    bool sound = mixed && holds_every_class(training, parts.train, parts.train_count);
    return sound ? parts : (struct partition){all, NULL, count, 0};
}

static bool keep(struct fitting *fitting, const struct network *network,
                 const struct network_geometry *geometry, const double *settings,
                 struct error *error)
{
    struct matrix *parts = fitting->fitted->parts;
    size_t sizes[sizeof *geometry / sizeof(size_t)];
    memcpy(sizes, geometry, sizeof sizes);
    matrix_destroy(&parts[PART_GEOMETRY]);
    matrix_destroy(&parts[PART_SCALING]);
    matrix_destroy(&parts[PART_STATE]);
    if (!matrix_copy(&parts[PART_SCALING], &fitting->scaling, error) ||
        !matrix_unset(&parts[PART_GEOMETRY], 1, COUNT_OF(sizes), error) ||
        !matrix_unset(&parts[PART_STATE], 1, network_state_count(network), error)) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        parts[PART_GEOMETRY].values[i] = (double)sizes[i];
    }
    for (size_t i = 0; i < network_state_count(network); i++) {
        parts[PART_STATE].values[i] = network->state[i];
    }
    memcpy(parts[PART_CHOICE].values, settings, SETTING_COUNT * sizeof(double));
    return true;
}

static struct descent descent_from(const struct fitting *fitting, const double *settings)
{
    return (struct descent){
        .passes = (size_t)settings[SET_EPOCHS],
        .patience = (size_t)settings[SET_PATIENCE],
        .batch = (size_t)settings[SET_BATCH],
        .learning_rate = settings[SET_LEARNING_RATE],
        .weight_decay = settings[SET_WEIGHT_DECAY],
        .plain = settings[SET_SGD] != 0,
        .shifts = settings[SET_RHYTHMS] != 0,
        .seed = fitting->training->seed + 1,
        .name = fitting->architecture->title,
        .progress = fitting->training->progress,
        .progress_share = fitting->training->progress_share / (double)fitting->tries.rows,
    };
}

static bool prepare_inputs(struct fitting *fitting, const struct network_geometry *geometry,
                           struct error *error)
{
    const struct matrix *rows = fitting->training->rows;
    matrix_destroy(&fitting->scaling);
    bool ok = inputs_measure(&fitting->scaling, rows, geometry, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        inputs_scale(fitting->inputs + i * rows->columns, matrix_row(rows, i), &fitting->scaling,
                     geometry);
    }
    return ok;
}

static bool try_settings(struct fitting *fitting, const double *settings, struct error *error)
{
    const struct architecture *architecture = fitting->architecture;
    struct network_geometry geometry = fitting->geometry;
    geometry.differenced = (size_t)settings[SET_RHYTHMS];
    struct network network = {0};
    struct descent descent = descent_from(fitting, settings);
    size_t capacity = architecture->trials_at_once
                          ? architecture->trials_at_once
                          : MIN(descent.batch, fitting->examples.parts.train_count);
    if (!architecture->measure(&geometry, &fitting->layout, settings, error) ||
        !(architecture->build(&network, &geometry, (float)settings[SET_DROPOUT]) ||
          FAIL(error, "%s cannot take these features. Choose others.", architecture->title)) ||
        !prepare_inputs(fitting, &geometry, error) ||
        !network_open(&network, capacity, true, error)) {
        return false;
    }
    struct random random = random_seeded(fitting->training->seed, 1);
    network_initialise(&network, &random);
    if (architecture->place) {
        architecture->place(&network, &fitting->layout);
    }
    struct descent_outcome outcome;
    bool ok = descend(&network, &fitting->examples, &descent, &outcome, error);
    if (ok && outcome.diverged) {
        fitting->diverged++;
        fitting->last_diverged_pass = outcome.pass;
    } else if (ok && outcome.loss < fitting->best.loss) {
        fitting->best = outcome;
        ok = keep(fitting, &network, &geometry, settings, error);
    }
    network_close(&network);
    return ok;
}

/* Finished tries count as work under way until the whole fit ends. */
static bool try_all(struct fitting *fitting, struct error *error)
{
    struct progress *progress = fitting->training->progress;
    double share = fitting->training->progress_share / (double)fitting->tries.rows;
    bool ok = true;
    size_t done = 0;
    for (; ok && done < fitting->tries.rows; done++) {
        ok = try_settings(fitting, matrix_row(&fitting->tries, done), error);
        if (progress) {
            learning_curves_advance(&progress->curves, share);
        }
    }
    if (progress) {
        learning_curves_advance(&progress->curves, -share * (double)done);
    }
    return ok;
}

static bool conclude(const struct fitting *fitting, struct error *error)
{
    if (fitting->diverged == fitting->tries.rows) {
        return FAIL(error,
                    "%s diverged in pass %zu%s: its loss ran away, so nothing was scored. Try a "
                    "lower rate, as in --set learning-rate=%g.",
                    fitting->architecture->title, fitting->last_diverged_pass,
                    fitting->diverged > 1 ? ", as in every other try" : "",
                    fmin(fitting->tries.values[SET_LEARNING_RATE] / 10,
                         fitting->architecture->defaults[SET_LEARNING_RATE]));
    }
    double *choice = fitting->fitted->parts[PART_CHOICE].values;
    choice[SET_SWEEP] = choice[SET_SWEEP] > 0 ? (double)fitting->tries.rows : 0;
    choice[CHOICE_PASS] = (double)fitting->best.pass;
    choice[CHOICE_LOSS] = fitting->best.loss;
    choice[CHOICE_DIVERGED] = (double)fitting->diverged;
    return true;
}

bool network_fit(const struct architecture *architecture, const struct training_set *training,
                 struct fitted *fitted, struct error *error)
{
    const struct matrix *rows = training->rows;
    struct fitting fitting = {architecture, training, fitted, .best.loss = INFINITY};
    find_geometry(&fitting);
    fitting.inputs = allocate(rows->rows, rows->columns * sizeof(float), error);
    size_t *positions = allocate(rows->rows, sizeof(size_t), error);
    bool ok = fitting.inputs && positions &&
              matrix_zeros(&fitted->parts[PART_CHOICE], 1, CHOICE_COUNT, error) &&
              sweep_draw(&fitting.tries, architecture, training->values, fitting.layout.rate > 0,
                         training->seed, error);
    if (ok) {
        fitting.examples =
            (struct examples){fitting.inputs, training->labels, choose_parts(training, positions)};
        ok = try_all(&fitting, error) && conclude(&fitting, error);
    }
    matrix_destroy(&fitting.tries);
    matrix_destroy(&fitting.scaling);
    free(fitting.inputs);
    free(positions);
    return ok;
}
