/* Any network as a stage of a pipeline. */
#pragma once

#include "analysis/learning/algorithms.h"
#include "analysis/learning/networks/architecture.h"

/* The fitted parts. Each is one row, but for the scaling: the means, then 1 ÷ the SDs. */
enum network_part { PART_GEOMETRY, PART_SCALING, PART_STATE, PART_CHOICE };

/* The choice is the settings that were used, and then these. */
enum { CHOICE_PASS = SETTING_COUNT, CHOICE_LOSS, CHOICE_DIVERGED, CHOICE_COUNT };

bool network_fit(const struct architecture *architecture, const struct training_set *training,
                 struct fitted *fitted, struct error *error);
bool network_apply(const struct architecture *architecture, const struct fitted *fitted,
                   const struct matrix *rows, struct matrix *output, struct error *error);
bool network_check(const struct architecture *architecture, const struct fitted *fitted,
                   struct row_shape input, struct row_shape *output);
void network_describe_choice(const struct architecture *architecture, const struct fitted *fitted,
                             struct sweep_choice *choice);

/* Defines the `stage` of an architecture, with this name in model files and these parameters. */
#define NETWORK_STAGE(architecture, stored_name, ...)                                              \
    static bool fit(const struct training_set *training, struct fitted *fitted,                    \
                    struct matrix *output, struct error *error)                                    \
    {                                                                                              \
        (void)output;                                                                              \
        return network_fit(&(architecture), training, fitted, error);                              \
    }                                                                                              \
    static bool apply(const struct fitted *fitted, const struct matrix *rows,                      \
                      struct matrix *output, struct error *error)                                  \
    {                                                                                              \
        return network_apply(&(architecture), fitted, rows, output, error);                        \
    }                                                                                              \
    static bool check(const struct fitted *fitted, struct row_shape input,                         \
                      struct row_shape *output)                                                    \
    {                                                                                              \
        return network_check(&(architecture), fitted, input, output);                              \
    }                                                                                              \
    static void describe_choice(const struct fitted *fitted, struct sweep_choice *choice)          \
    {                                                                                              \
        network_describe_choice(&(architecture), fitted, choice);                                  \
    }                                                                                              \
    static const struct stage stage = {.name = (stored_name),                                      \
                                       .uses_labels = true,                                        \
                                       .parameters = {__VA_ARGS__},                                \
                                       .fit = fit,                                                 \
                                       .apply = apply,                                             \
                                       .check = check,                                             \
                                       .describe_choice = describe_choice}
