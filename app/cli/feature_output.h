/* A feature matrix as a file for other programs. */
#pragma once

#include "analysis/features/features.h"

struct feature_table {
    struct dataset dataset;
    struct trial_set trials; /* one a row */
    struct feature_matrix matrix;
    struct string_list columns;
};

/* Fails unless the path ends in .csv or .npy, and holds nothing but an earlier export. */
bool feature_output_check(const char *path, struct error *error);

/* A CSV starts each row with the trial's file, number, round and label. An .npy holds the matrix
 * alone, as 32-bit floats. */
bool feature_output_write(const struct feature_table *table, const char *path, struct error *error);
