/* The tangent space and CSP as `sotto features` exports them, fitted on all the trials. */
#include "analysis/features/features.h"

#include <stdlib.h>

#include "analysis/features/covariance.h"
#include "base/memory.h"

static bool export_tangent_space(struct matrix *features, struct string_list *names,
                                 const struct matrix *all, const struct string_list *channels,
                                 struct error *error)
{
    struct matrix whitener;
    bool ok = tangent_space_fit(&whitener, all, 1, NULL, error) &&
              tangent_space_apply(features, &whitener, all, error);
    for (size_t row = 0; row < channels->count; row++) {
        for (size_t column = row; ok && column < channels->count; column++) {
            ok = string_list_add(names, error, "covariance/%s/%s", channels->items[row],
                                 channels->items[column]);
        }
    }
    matrix_destroy(&whitener);
    return ok;
}

static bool export_csp(struct matrix *features, struct string_list *names, const struct matrix *all,
                       const struct trial_set *trials, struct error *error)
{
    if (trials->labels.count < 2) {
        return FAIL(error, "The 'csp' features need trials of two or more labels. Choose more "
                           "labels, or another feature set.");
    }
    struct matrix filters = {0};
    int *labels = allocate(trials->count, sizeof *labels, error);
    for (size_t i = 0; labels && i < trials->count; i++) {
        labels[i] = trials->trials[i].label;
    }
    bool ok = labels &&
              csp_fit(&filters, CSP_USUAL_FILTERS, all, labels, trials->labels.count, error) &&
              csp_apply(features, &filters, all, error);
    for (size_t i = 0; ok && i < filters.rows; i++) {
        ok = string_list_add(names, error, "csp/fitted_to_labels/%zu", i + 1);
    }
    matrix_destroy(&filters);
    free(labels);
    return ok;
}

bool fitted_features_export(struct feature_matrix *matrix, struct string_list *names,
                            struct string_list *warnings, enum feature_kind kind,
                            const struct epochs *epochs, const struct trial_set *trials,
                            int threads, struct error *error)
{
    const char *warning =
        kind == FEATURES_CSP
            ? "The filters were fitted to these trials' labels, so any accuracy measured on this "
              "file is inflated. Use 'sotto train --features csp' for a true one."
            : "The tangent space is centred on all these trials. 'sotto train' centres it on each "
              "training fold instead.";
    struct matrix all;
    struct matrix features = {0};
    bool ok = covariances_estimate(&all, epochs, threads, NULL, error) &&
              (kind == FEATURES_CSP
                   ? export_csp(&features, names, &all, trials, error)
                   : export_tangent_space(&features, names, &all, &epochs->channels, error)) &&
              string_list_add(warnings, error, "%s", warning) &&
              feature_matrix_store(matrix, 0, 1, &features, error);
    matrix_destroy(&all);
    matrix_destroy(&features);
    return ok;
}
