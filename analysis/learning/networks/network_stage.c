/* A network is fitted once for each try of its settings, and the try with the lowest loss is kept.
 * Its layers are not saved: they are built again from its geometry, which may have come from a
 * damaged file and is checked first. */
#include "analysis/learning/networks/network_stage.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/learning/networks/descent.h"
#include "base/memory.h"
#include "base/text.h"

/* In SDs. Beyond it lie only artefacts, one of which would swamp its batch's statistics. */
static const double largest_input = 10;

static double value_at(const double *channel, size_t i, const struct network_geometry *geometry)
{
    return geometry->differenced ? channel[i] - channel[i - (i > 0)] : channel[i];
}

/* Each kind of value on each channel is given a mean of 0 and an SD of 1 over the training rows.
 * This makes two rows, of means and of 1 ÷ SDs, by channel and then kind. */
static bool inputs_measure(struct matrix *scaling, const struct matrix *rows,
                           const struct network_geometry *geometry, struct error *error)
{
    size_t period = geometry->period;
    struct matrix channel = {0};
    bool ok = matrix_unset(scaling, 2, geometry->channels * period, error) &&
              matrix_unset(&channel, rows->rows * geometry->length / period, period, error);
    for (size_t c = 0; ok && c < geometry->channels; c++) {
        for (size_t i = 0; i < rows->rows; i++) {
            const double *values = matrix_row(rows, i) + c * geometry->length;
            for (size_t t = 0; t < geometry->length; t++) {
                channel.values[i * geometry->length + t] = value_at(values, t, geometry);
            }
        }
        struct matrix found[2] = {{0}};
        ok = measure_columns(&found[0], &found[1], &channel, error);
        for (size_t i = 0; i < 2; i++) {
            if (ok) {
                memcpy(matrix_row(scaling, i) + c * period, found[i].values,
                       period * sizeof(double));
            }
            matrix_destroy(&found[i]);
        }
    }
    matrix_destroy(&channel);
    return ok;
}

/* Scales a row, and interleaves its channels. */
static void inputs_scale(float *inputs, const double *row, const struct matrix *scaling,
                         const struct network_geometry *geometry)
{
    for (size_t c = 0; c < geometry->channels; c++) {
        const double *means = matrix_row(scaling, 0) + c * geometry->period;
        const double *factors = matrix_row(scaling, 1) + c * geometry->period;
        for (size_t i = 0, kind = 0; i < geometry->length; i++) {
            double scaled =
                (value_at(row + c * geometry->length, i, geometry) - means[kind]) * factors[kind];
            inputs[i * geometry->channels + c] =
                (float)CLAMP(scaled, -largest_input, largest_input);
            kind = kind + 1 == geometry->period ? 0 : kind + 1;
        }
    }
}

/* So many draws in a row that are all repeats mean that nothing is left to try. */
enum { MOST_REPEATS = 1000 };

const struct sweep_axis shishkin_sweep[SETTING_COUNT] = {
    [SET_EPOCHS] = {5, {10, 20, 30, 40, 50}},
    [SET_BATCH] = {4, {16, 32, 64, 128}},
    [SET_LEARNING_RATE] = {5, {1e-5, 1e-4, 1e-3, 1e-2, 1e-1}},
    [SET_WEIGHT_DECAY] = {4, {0, 0.1, 1, 10}},
    [SET_DROPOUT] = {4, {0, 0.25, 0.5, 0.75}},
    [SET_SGD] = {2, {0, 1}},
};

static bool is_repeat(const struct matrix *tries, size_t row)
{
    bool repeat = false;
    for (size_t other = 0; other < row && !repeat; other++) {
        repeat = true;
        for (size_t i = 0; i < SETTING_COUNT; i++) {
            repeat &= matrix_row(tries, other)[i] == matrix_row(tries, row)[i];
        }
    }
    return repeat;
}

/* Makes a row of settings for each try: the defaults first, then others drawn from the sweep. What
 * the user has set stays, and no two rows are the same, so there may be fewer than `sweep` asks
 * for. `rhythms` stays 0 unless the rows are samples. */
static bool sweep_draw(struct matrix *tries, const struct architecture *architecture,
                       const double *given, bool are_samples, uint64_t seed, struct error *error)
{
    bool both_ways = are_samples && given[SET_RHYTHMS] < 0;
    size_t at_defaults = both_ways ? 2 : 1;
    size_t wanted = given[SET_SWEEP] > 0 ? (size_t)given[SET_SWEEP] : at_defaults;
    if (!matrix_zeros(tries, wanted, SETTING_COUNT, error)) {
        return false;
    }
    struct random random = random_seeded(seed, 0);
    size_t count = 0;
    for (size_t repeats = 0; count < tries->rows && repeats < MOST_REPEATS;) {
        for (size_t i = 0; i < SETTING_COUNT; i++) {
            const struct sweep_axis *axis = &architecture->sweep[i];
            bool drawn = count >= at_defaults && axis->count > 0;
            matrix_row(tries, count)[i] = given[i] >= 0 ? given[i]
                                          : drawn ? axis->values[random_below(&random, axis->count)]
                                                  : architecture->defaults[i];
        }
        matrix_row(tries, count)[SET_RHYTHMS] =
            both_ways ? count % 2 == 1 : are_samples && given[SET_RHYTHMS] > 0;
        repeats = is_repeat(tries, count) ? repeats + 1 : 0;
        count += repeats == 0;
    }
    tries->rows = count;
    return true;
}

static const struct architecture *architecture_of(const struct fitted *fitted)
{
    return (const struct architecture *)fitted->stage;
}

void network_describe_choice(const struct fitted *fitted, struct sweep_choice *choice)
{
    const double *kept = fitted->parts[PART_CHOICE].values;
    *choice = (struct sweep_choice){(size_t)kept[SET_SWEEP], (size_t)kept[CHOICE_DIVERGED],
                                    .pass = (size_t)kept[CHOICE_PASS], .loss = kept[CHOICE_LOSS]};
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        const char *name = fitted->stage->parameters[i].name;
        if (architecture_of(fitted)->sweep[i].count > 0 || (i == SET_RHYTHMS && name)) {
            text_append(choice->settings, sizeof choice->settings, "%s%s=%g",
                        *choice->settings ? " " : "", name, kept[i]);
        }
    }
}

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
        .sgd = settings[SET_SGD] != 0,
        .shifts = settings[SET_RHYTHMS] != 0,
        .seed = fitting->training->seed + 1,
        .name = fitting->architecture->title,
        .progress = fitting->training->progress,
        .progress_share = fitting->training->progress_share / (double)fitting->tries.rows,
    };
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
    const struct matrix *rows = fitting->training->rows;
    matrix_destroy(&fitting->scaling);
    if (!architecture->measure(&geometry, &fitting->layout, settings, error) ||
        !(architecture->build(&network, &geometry, (float)settings[SET_DROPOUT]) ||
          FAIL(error, "%s cannot take these features. Choose others.", architecture->title)) ||
        !inputs_measure(&fitting->scaling, rows, &geometry, error) ||
        !network_open(&network, capacity, true, error)) {
        return false;
    }
    for (size_t i = 0; i < rows->rows; i++) {
        inputs_scale(fitting->inputs + i * rows->columns, matrix_row(rows, i), &fitting->scaling,
                     &geometry);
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

bool network_fit(const struct training_set *training, struct fitted *fitted, struct error *error)
{
    const struct matrix *rows = training->rows;
    struct fitting fitting = {architecture_of(fitted), training, fitted, .best.loss = INFINITY};
    find_geometry(&fitting);
    fitting.inputs = allocate(rows->rows, rows->columns * sizeof(float), error);
    size_t *positions = allocate(rows->rows, sizeof(size_t), error);
    bool ok = fitting.inputs && positions &&
              matrix_zeros(&fitted->parts[PART_CHOICE], 1, CHOICE_COUNT, error) &&
              sweep_draw(&fitting.tries, fitting.architecture, training->values,
                         fitting.layout.rate > 0, training->seed, error);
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

/* No product of sizes below this overflows. */
enum { SIZE_LIMIT = 1 << 24, GEOMETRY_SIZES = sizeof(struct network_geometry) / sizeof(size_t) };

static bool read_geometry(struct network_geometry *geometry, const struct matrix *part,
                          size_t columns)
{
    size_t sizes[GEOMETRY_SIZES];
    if (!matrix_has_shape(part, 1, GEOMETRY_SIZES) ||
        !vector_holds_positions(part->values, GEOMETRY_SIZES, SIZE_LIMIT)) {
        return false;
    }
    for (size_t i = 0; i < GEOMETRY_SIZES; i++) {
        sizes[i] = (size_t)part->values[i];
    }
    memcpy(geometry, sizes, sizeof sizes);
    return columns > 0 && geometry->channels * geometry->length == columns &&
           geometry->period > 0 && geometry->length % geometry->period == 0 &&
           geometry->classes > 0;
}

static bool rebuild(struct network *network, struct network_geometry *geometry,
                    const struct fitted *fitted, size_t columns)
{
    const struct matrix *parts = fitted->parts;
    return read_geometry(geometry, &parts[PART_GEOMETRY], columns) &&
           architecture_of(fitted)->build(network, geometry, 0) &&
           matrix_has_shape(&parts[PART_SCALING], 2, geometry->channels * geometry->period) &&
           matrix_has_shape(&parts[PART_STATE], 1, network_state_count(network)) &&
           matrix_has_shape(&parts[PART_CHOICE], 1, CHOICE_COUNT);
}

bool network_check(const struct fitted *fitted, struct row_shape input, struct row_shape *output)
{
    struct network network = {0};
    struct network_geometry geometry = {0};
    bool sound = rebuild(&network, &geometry, fitted, input.columns);
    output->columns = geometry.classes;
    return sound;
}

bool network_apply(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                   struct error *error)
{
    struct network network = {0};
    struct network_geometry geometry;
    if (!rebuild(&network, &geometry, fitted, rows->columns)) {
        return FAIL(error, "The %s does not fit these trials. Train it again.",
                    architecture_of(fitted)->title);
    }
    /* One trial at a time, so that a score never depends on which others came with it. */
    if (!matrix_unset(output, rows->rows, geometry.classes, error) ||
        !network_open(&network, 1, false, error)) {
        return false;
    }
    for (size_t i = 0; i < network_state_count(&network); i++) {
        network.state[i] = (float)fitted->parts[PART_STATE].values[i];
    }
    bool finite = true;
    for (size_t i = 0; i < rows->rows; i++) {
        inputs_scale(network.input, matrix_row(rows, i), &fitted->parts[PART_SCALING], &geometry);
        const float *scores = network_forward(&network, &(struct batch){.trials = 1});
        for (size_t k = 0; k < geometry.classes; k++) {
            matrix_row(output, i)[k] = scores[k];
            finite = finite && isfinite(scores[k]);
        }
    }
    network_close(&network);
    return finite || FAIL(error, "The %s gives scores that are not numbers. Train it again.",
                          architecture_of(fitted)->title);
}
