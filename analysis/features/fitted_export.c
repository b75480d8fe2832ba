/* The tangent space and CSP as `sotto features` exports them, fitted on all the trials. */
#include "analysis/features/features.h"

#include <stdlib.h>

#include "analysis/features/csp.h"
#include "analysis/features/tangent_space.h"
#include "base/memory.h"

static bool size_matrix(struct feature_matrix *matrix, size_t rows, size_t columns,
                        struct error *error)
{
    *matrix =
        (struct feature_matrix){allocate(rows, columns * sizeof(float), error), rows, columns};
    return matrix->values != NULL;
}

static bool export_tangent_space(struct feature_matrix *matrix, struct string_list *names,
                                 const struct covariances *all, const struct string_list *channels,
                                 struct error *error)
{
    struct tangent_space space = {0};
    bool ok = size_matrix(matrix, all->count, tangent_space_columns(all->size), error) &&
              tangent_space_fit(&space, all, error) &&
              tangent_space_apply(&space, all, matrix->values, matrix->columns, error);
    for (size_t row = 0; row < all->size; row++) {
        for (size_t column = row; ok && column < all->size; column++) {
            ok = string_list_add(names, error, "covariance/%s/%s", channels->items[row],
                                 channels->items[column]);
        }
    }
    tangent_space_destroy(&space);
    return ok;
}

static bool export_csp(struct feature_matrix *matrix, struct string_list *names,
                       const struct covariances *all, const struct trial_set *trials,
                       struct error *error)
{
    if (trials->labels.count < 2) {
        return FAIL(error, "The 'csp' features need trials of two or more labels. Choose more "
                           "labels, or another feature set.");
    }
    const struct csp_settings settings = {0};
    struct csp csp = {0};
    int *labels = allocate(trials->count, sizeof *labels, error);
    for (size_t i = 0; labels && i < trials->count; i++) {
        labels[i] = trials->trials[i].label;
    }
    bool ok = labels && size_matrix(matrix, all->count, csp_columns(&settings, all->size), error) &&
              csp_fit(&csp, &settings, all, labels, trials->labels.count, error) &&
              csp_apply(&csp, all, matrix->values, matrix->columns, error);
    for (size_t i = 0; ok && i < csp.count; i++) {
        ok = string_list_add(names, error, "csp/fitted_to_labels/%zu", i + 1);
    }
    csp_destroy(&csp);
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
    struct covariances all;
    bool ok = covariances_estimate(&all, epochs, threads, NULL, error) &&
              (kind == FEATURES_CSP
                   ? export_csp(matrix, names, &all, trials, error)
                   : export_tangent_space(matrix, names, &all, &epochs->channels, error)) &&
              string_list_add(warnings, error, "%s", warning);
    covariances_destroy(&all);
    return ok;
}
