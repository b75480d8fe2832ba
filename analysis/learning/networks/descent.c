#include "analysis/learning/networks/descent.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#if defined(__SSE__)
#include <xmmintrin.h>
#endif

#include "analysis/learning/networks/layer_loops.h"
#include "analysis/numerics/blas.h"
#include "base/memory.h"

/* A mean loss this many times that of guessing has run away, even if it is still finite. */
static const double runaway = 100;
static const float least_momentum = 0.1F;

/* Some of the examples. */
struct part {
    size_t *trials;
    size_t count;
    double *class_weights; /* with which the trials add up to 1, and each class counts equally */
};

struct descent_run {
    const struct network *network;
    const struct examples *examples;
    const struct descent *descent;
    size_t classes, steps;
    struct part training, validation;
    float *moments, *best_state;
    struct random random;
    struct learning_curve curve;
    double work; /* that has been published as under way */
};

static bool part_init(struct part *part, const struct descent_run *run, const size_t *trials,
                      size_t count, struct error *error)
{
    *part = (struct part){allocate(count, sizeof(size_t), error), count,
                          allocate(run->classes, sizeof(double), error)};
    if (!part->trials || !part->class_weights) {
        return false;
    }
    double present = 0;
    for (size_t i = 0; i < count; i++) {
        part->trials[i] = trials[i];
        present += part->class_weights[run->examples->labels[trials[i]]]++ == 0;
    }
    for (size_t k = 0; k < run->classes; k++) {
        part->class_weights[k] = 1 / MAX(present * part->class_weights[k], 1);
    }
    return true;
}

static void copy_trial(struct descent_run *run, float *input, size_t trial, bool shifted)
{
    struct shape shape = run->network->layers[0].in;
    size_t size = shape_size(shape);
    size_t cut = shifted ? random_below(&run->random, shape.width) * shape.channels : 0;
    const float *values = run->examples->inputs + trial * size;
    memcpy(input, values + cut, (size - cut) * sizeof(float));
    memcpy(input + size - cut, values, cut * sizeof(float));
}

/* Adds the weighted losses of some of a part's trials. In training, it sets the gradients of their
 * weighted mean. */
static bool feed(struct descent_run *run, const struct part *part, size_t first, size_t end,
                 double *loss, struct error *error)
{
    const struct network *network = run->network;
    const int *labels = run->examples->labels;
    size_t size = network_input_size(network);
    struct batch batch = {.training = part == &run->training};
    /* The running statistics start as a plain mean, so that they are of use from the first pass. */
    batch.momentum = MAX(1 / (float)(run->steps + 1), least_momentum);
    double total = 0;
    for (size_t i = first; i < end; i++) {
        total += part->class_weights[labels[part->trials[i]]];
    }
    for (; first < end && progress_continue(run->descent->progress, error); first += batch.trials) {
        const size_t *trials = part->trials + first;
        batch.trials = MIN(network->capacity, end - first);
        batch.seed = (uint32_t)random_bits(&run->random);
        for (size_t i = 0; i < batch.trials; i++) {
            copy_trial(run, network->input + i * size, trials[i],
                       batch.training && run->descent->shifts);
        }
        const float *outputs = network_forward(network, &batch);
        for (size_t i = 0; i < batch.trials; i++) {
            int label = labels[trials[i]];
            *loss += total * cross_entropy(outputs + i * run->classes, run->classes, label,
                                           part->class_weights[label] / total,
                                           network->value_gradients[0] + i * run->classes);
        }
        if (batch.training) {
            network_backward(network, &batch);
        }
    }
    return first >= end;
}

static void update_weights(struct descent_run *run)
{
    const struct network *network = run->network;
    const struct descent *descent = run->descent;
    size_t count = network->weight_count;
    double steps = (double)++run->steps;
    if (descent->sgd) {
        double kept = 1 - descent->learning_rate * descent->weight_decay;
        cblas_saxpby((int)count, (float)-descent->learning_rate, network->weight_gradients, 1,
                     (float)kept, network->state, 1);
        return;
    }
    struct adam_step step = {
        (float)(descent->learning_rate / (1 - pow(ADAM_FIRST_DECAY, steps))),
        (float)(1 / sqrt(1 - pow(ADAM_SECOND_DECAY, steps))),
        (float)descent->weight_decay,
    };
    layer_loops()->adam(network->state, network->weight_gradients, run->moments,
                        run->moments + count, count, step);
}

static void publish(struct descent_run *run, double passes_done)
{
    const struct descent *descent = run->descent;
    if (descent->progress) {
        double work = descent->progress_share * passes_done / (double)descent->passes;
        learning_curves_publish(&descent->progress->curves, &run->curve);
        learning_curves_advance(&descent->progress->curves, work - run->work);
        run->work = work;
    }
}

/* The batches are as near one size as can be: a last one of a trial or two would be all noise. */
static bool make_pass(struct descent_run *run, double *loss, struct error *error)
{
    struct part *part = &run->training;
    size_t batches = (part->count + run->descent->batch - 1) / run->descent->batch;
    random_shuffle(&run->random, part->trials, part->count, sizeof *part->trials);
    for (size_t b = 0; b < batches && isfinite(*loss); b++) {
        memset(run->network->weight_gradients, 0, run->network->weight_count * sizeof(float));
        if (!feed(run, part, b * part->count / batches, (b + 1) * part->count / batches, loss,
                  error)) {
            return false;
        }
        update_weights(run);
    }
    return true;
}

static bool state_is_finite(const struct network *network)
{
    int broken = 0;
    for (size_t i = 0; i < network_state_count(network); i++) {
        broken |= !isfinite(network->state[i]);
    }
    return !broken;
}

static bool make_passes(struct descent_run *run, struct descent_outcome *outcome,
                        struct error *error)
{
    const struct network *network = run->network;
    const struct descent *descent = run->descent;
    struct learning_curve *curve = &run->curve;
    size_t bytes = network_state_count(network) * sizeof(float);
    *outcome = (struct descent_outcome){.loss = INFINITY};
    for (size_t pass = 1; pass <= descent->passes; pass++) {
        double training = 0;
        double validation = 0;
        if (!make_pass(run, &training, error) ||
            !feed(run, &run->validation, 0, run->validation.count, &validation, error)) {
            return false;
        }
        double loss = curve->validates ? validation : training;
        if (!(training < runaway * curve->guessing && isfinite(loss) && state_is_finite(network))) {
            *outcome = (struct descent_outcome){true, pass, INFINITY};
            return true;
        }
        if (loss < outcome->loss || !curve->validates) {
            *outcome = (struct descent_outcome){false, pass, loss};
            memcpy(run->best_state, network->state, bytes);
        }
        curve->training[curve->count] = (float)training;
        curve->validation[curve->count++] = (float)validation;
        curve->kept = outcome->pass - 1;
        publish(run, (double)pass);
        if (descent->patience > 0 && pass - outcome->pass >= descent->patience) {
            break;
        }
    }
    memcpy(network->state, run->best_state, bytes);
    return true;
}

/* Decaying weights and moments sink to subnormal numbers, on which x86 is many times slower. */
static bool make_passes_flushed(struct descent_run *run, struct descent_outcome *outcome,
                                struct error *error)
{
#if defined(__SSE__)
    unsigned mode = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
    bool ok = make_passes(run, outcome, error);
#if defined(__SSE__)
    _MM_SET_FLUSH_ZERO_MODE(mode);
#endif
    return ok;
}

bool descend(const struct network *network, const struct examples *examples,
             const struct descent *descent, struct descent_outcome *outcome, struct error *error)
{
    const struct partition *parts = &examples->parts;
    size_t classes = shape_size(network->shape);
    struct descent_run run = {
        network,
        examples,
        descent,
        classes,
        .moments = allocate(network->weight_count, 2 * sizeof(float), error),
        .best_state = allocate(network_state_count(network), sizeof(float), error),
        .random = random_seeded(descent->seed, 0),
        .curve = {descent->name, .most = descent->passes, .validates = parts->test_count > 0,
                  .guessing = logf((float)classes)},
    };
    bool ok = run.moments && run.best_state &&
              part_init(&run.training, &run, parts->train, parts->train_count, error) &&
              part_init(&run.validation, &run, parts->test, parts->test_count, error) &&
              make_passes_flushed(&run, outcome, error);
    if (descent->progress) {
        learning_curves_release(&descent->progress->curves, &run.curve);
        learning_curves_advance(&descent->progress->curves, -run.work);
    }
    free(run.training.trials);
    free(run.training.class_weights);
    free(run.validation.trials);
    free(run.validation.class_weights);
    free(run.moments);
    free(run.best_state);
    return ok;
}
