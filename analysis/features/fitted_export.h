/* A fitted feature set for export, where there are no folds: it is fitted on the very trials that
 * it describes. Never score a classifier on the result. */
#pragma once

#include "analysis/features/features.h"

/* Fills a zeroed matrix, names its columns, and adds a warning that says what was fitted. */
bool fitted_features_export(struct feature_matrix *matrix, struct string_list *names,
                            struct string_list *warnings, enum feature_kind kind,
                            const struct epochs *epochs, const struct trial_set *trials,
                            int threads, struct error *error);
