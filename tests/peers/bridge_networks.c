/* One network at a time, with its state and gradients laid bare. */
#include <stdlib.h>
#include <string.h>

#include "analysis/learning/networks/descent.h"
#include "analysis/learning/networks/network_stage.h"
#include "base/memory.h"
#include "eeg/montage.h"

static struct error error;

const char *bridge_message(void)
{
    return error.message;
}

struct rig {
    struct network network;
    struct network_geometry geometry;
    const struct architecture *architecture;
};

static void lay_out(struct row_layout *layout, const char *const *names)
{
    for (size_t c = 0; c < layout->channels; c++) {
        struct electrode electrode;
        if (montage_find(names[c], &electrode)) {
            layout->placed[layout->placed_count++] =
                (struct placed_channel){c, electrode.map_x, electrode.map_y};
        }
    }
}

/* At its default settings. `sizes` are the first four of the geometry, and get the rest. */
struct rig *open_network(const char *name, size_t *sizes, double rate, const char *const *channels,
                         size_t batch, double dropout, size_t seed)
{
    const struct architecture *all[] = {&eegnet, &deep4net, &video_cnn};
    struct rig *rig = allocate(1, sizeof *rig, &error);
    for (size_t i = 0; rig && i < COUNT_OF(all); i++) {
        rig->architecture = strcmp(all[i]->stage.name, name) ? rig->architecture : all[i];
    }
    if (!rig || !rig->architecture) {
        free(rig);
        return NULL;
    }
    const struct architecture *architecture = rig->architecture;
    struct row_layout layout = {.channels = sizes[0], .rate = rate};
    lay_out(&layout, channels);
    memcpy(&rig->geometry, sizes, sizeof rig->geometry);
    size_t capacity = architecture->trials_at_once ? architecture->trials_at_once : batch;
    if (!architecture->measure(&rig->geometry, &layout, architecture->defaults, &error) ||
        !architecture->build(&rig->network, &rig->geometry, (float)dropout) ||
        !network_open(&rig->network, capacity, true, &error)) {
        free(rig);
        return NULL;
    }
    struct random random = random_seeded(seed, 0);
    network_initialise(&rig->network, &random);
    if (architecture->place) {
        architecture->place(&rig->network, &layout);
    }
    memcpy(sizes, &rig->geometry, sizeof rig->geometry);
    return rig;
}

/* Sets the counts of weights and of statistics. The gradients are as many as the weights. */
float *state_of(const struct rig *rig, size_t *counts)
{
    counts[0] = rig->network.weight_count;
    counts[1] = rig->network.statistic_count;
    return rig->network.state;
}

float *gradients_of(const struct rig *rig)
{
    return rig->network.weight_gradients;
}

/* With labels this is a step of training, which leaves the gradients of the mean loss. */
void run_trials(const struct rig *rig, float *outputs, const float *inputs, const int *labels,
                size_t count)
{
    const struct network *network = &rig->network;
    size_t size = network_input_size(network);
    size_t classes = rig->geometry.classes;
    memset(network->weight_gradients, 0, network->weight_count * sizeof(float));
    for (size_t first = 0; first < count; first += network->capacity) {
        struct batch batch = {MIN(network->capacity, count - first), labels != NULL, 0.1F};
        memcpy(network->input, inputs + first * size, batch.trials * size * sizeof(float));
        float *scores = memcpy(outputs + first * classes, network_forward(network, &batch),
                               batch.trials * classes * sizeof(float));
        for (size_t i = 0; labels && i < batch.trials; i++) {
            cross_entropy(scores + i * classes, classes, labels[first + i], 1 / (double)count,
                          network->value_gradients[0] + i * classes);
        }
        if (labels) {
            network_backward(network, &batch);
        }
    }
}

/* The product's own training, with no validation part. */
bool train_passes(const struct rig *rig, const float *inputs, const int *labels, size_t count,
                  size_t passes, size_t batch, double rate, double decay, size_t plain)
{
    struct examples examples = {
        inputs, labels, {allocate(count, sizeof(size_t), &error), NULL, count}};
    for (size_t i = 0; examples.parts.train && i < count; i++) {
        examples.parts.train[i] = i;
    }
    struct descent descent = {passes, 0, batch, rate, decay, plain};
    struct descent_outcome outcome;
    bool ok = examples.parts.train &&
              descend(&rig->network, &examples, &descent, &outcome, &error) &&
              (!outcome.diverged || FAIL(&error, "It diverged."));
    free(examples.parts.train);
    return ok;
}

void close_network(struct rig *rig)
{
    network_close(&rig->network);
    free(rig);
}
