/* Any network as a classifier. An architecture gives its layers, its defaults and its sweep, and
 * NETWORK_STAGE makes a stage of it. */
#pragma once

#include "analysis/learning/algorithms.h"
#include "analysis/learning/networks/network.h"

enum { DEEP_BLOCKS = 4, KERNEL_MAX = 512, FILTERS_MAX = 1024, SWEEP_VALUES_MAX = 5 };

/* A network's parameters, in order. The video CNN has those before SET_RHYTHMS, and EEGNet that one
 * too. */
enum network_setting {
    SET_EPOCHS,
    SET_PATIENCE,
    SET_BATCH,
    SET_LEARNING_RATE,
    SET_WEIGHT_DECAY,
    SET_DROPOUT,
    SET_SGD,
    SET_SWEEP,
    /* Samples are differenced, and shifted in training. Left open, both ways are tried. */
    SET_RHYTHMS,
    SET_KERNEL,
    SET_POOL,
    SET_STRIDE,
    SET_FILTERS,
    SETTING_COUNT = SET_FILTERS + DEEP_BLOCKS,
};

/* Each falls back on -1, so that a sweep can tell which the user has left open. */
#define TRAINING_PARAMETERS                                                                        \
    {"epochs", -1, 1, CURVE_PASSES_MAX, true}, {"patience", -1, 0, CURVE_PASSES_MAX, true},        \
        {"batch", -1, 2, 1024, true}, {"learning-rate", -1, 1e-9, 1e9},                            \
        {"weight-decay", -1, 0, 1e3}, {"dropout", -1, 0, 0.95}, {"sgd", -1, 0, 1, true},           \
    {                                                                                              \
        "sweep", -1, 1, 1000, true                                                                 \
    }

/* All that the layers' shapes follow from. Model files hold these numbers in this order. A network
 * leaves at 0 the sizes that it has no use for. */
struct network_geometry {
    size_t channels, length; /* a row is `length` values for each channel */
    size_t period;           /* values this far apart are of one kind: 1 for samples */
    size_t classes;
    size_t kernel, pool, stride, filters[DEEP_BLOCKS];
    size_t differenced; /* 1 if each sample is taken less the one before */
};

struct sweep_axis {
    size_t count; /* 0 if the setting is not searched */
    double values[SWEEP_VALUES_MAX];
};

struct architecture {
    struct stage stage; /* first, so that a fitted stage leads to its architecture */
    const char *title;
    double defaults[SETTING_COUNT];
    const struct sweep_axis *sweep; /* for each setting */
    size_t trials_at_once;          /* 0 for a whole batch, which batch norm needs */

    /* Fills in the sizes from `kernel` on, or says why these rows will not do. */
    bool (*measure)(struct network_geometry *geometry, const struct row_layout *layout,
                    const double *settings, struct error *error);
    /* Adds the layers to a zeroed network. False if the geometry is impossible. */
    bool (*build)(struct network *network, const struct network_geometry *geometry, float dropout);
    /* Sets up an open network with what depends on the layout. May be NULL. */
    void (*place)(const struct network *network, const struct row_layout *layout);
};

extern const struct architecture eegnet, deep4net, video_cnn;

/* The values in Table E.1 of Shishkin's dissertation. */
extern const struct sweep_axis shishkin_sweep[SETTING_COUNT];

/* Flattens the network's output, and adds a dense layer. */
static inline void add_dense(struct network *network, size_t outputs)
{
    network->shape = (struct shape){1, 1, 1, shape_size(network->shape)};
    network_add(network,
                (struct layer){&convolution_layer, .filters = outputs, .size = 1, .biased = true});
}

/* The fitted parts. Each is one row, but for the scaling: the means, then 1 ÷ the SDs. */
enum network_part { PART_GEOMETRY, PART_SCALING, PART_STATE, PART_CHOICE };

/* The choice is the settings that were used, and then these. */
enum { CHOICE_PASS = SETTING_COUNT, CHOICE_LOSS, CHOICE_DIVERGED, CHOICE_COUNT };

bool network_fit(const struct training_set *training, struct fitted *fitted, struct error *error);
bool network_apply(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                   struct error *error);
bool network_check(const struct fitted *fitted, struct row_shape input, struct row_shape *output);
void network_describe_choice(const struct fitted *fitted, struct sweep_choice *choice);

/* The `stage` of an architecture, with this name in model files and these parameters. */
#define NETWORK_STAGE(stored_name, ...)                                                            \
    {                                                                                              \
        .name = (stored_name), .uses_labels = true, .parameters = {__VA_ARGS__},                   \
        .fit = network_fit, .apply = network_apply, .check = network_check,                        \
        .describe_choice = network_describe_choice                                                 \
    }
