/* Correlations of features with the labels, averaged by electrode and by feature as Fisher's z, and
 * the same under shuffled labels. Participants are summed, so its size does not grow with them. */
#pragma once

#include "analysis/evaluation/shuffles.h"
#include "analysis/features/features.h"
#include "analysis/questions/findings.h"

/* Electrodes, or features. */
struct correlation_groups {
    struct string_list names;
    double *sums; /* [name × (labellings + 1) + labelling]; the last counts the participants */
    size_t capacity;
};

/* A zeroed struct is empty. */
struct correlations {
    size_t labellings; /* the true one, then the shuffles; set it before the first addition */
    size_t participants;
    struct correlation_groups electrodes, features;
};

/* One participant's trials. */
struct correlation_input {
    const struct epochs *epochs;
    const struct feature_settings *features;
    const struct shuffles *shuffles;
    uint64_t seed;
    int threads;
    struct progress *progress;
};

bool correlations_add(struct correlations *correlations, const struct correlation_input *input,
                      struct error *error);

/* Ranks the groups that the most participants have. Each is tested against the strongest group of
 * every shuffle, and as one of `lists` rankings. */
bool correlations_rank(const struct correlations *correlations,
                       const struct correlation_groups *groups, size_t lists,
                       struct ranking *ranking, struct error *error);

void correlations_destroy(struct correlations *correlations);
