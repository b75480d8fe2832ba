/* Each trial's features, as a file for other programs. */
#pragma once

#include "analysis/features/features.h"

/* Set the first group, and leave the rest zeroed. */
struct feature_export {
    const char *path; /* .csv or .npy */
    struct feature_settings settings;
    const char *preprocess; /* a study's cleaning by name; NULL for the first feature set's own */
    struct trial_filter filter;
    int threads;

    enum feature_kind kind;
    struct cleaning_steps preprocessing;
    struct trial_set trials; /* one a row */
    struct epochs epochs;
    struct feature_matrix matrix;
    struct string_list columns, warnings;
};

/* Checks the request before any long work. The path may hold nothing but an earlier export. */
bool feature_export_prepare(struct feature_export *table, struct error *error);

/* A CSV starts each row with the trial's file, number, round and label. An .npy holds the matrix
 * alone, as 32-bit floats. */
bool feature_export_write(struct feature_export *table, const struct dataset *dataset,
                          struct progress *progress, struct error *error);

void feature_export_destroy(struct feature_export *table);
