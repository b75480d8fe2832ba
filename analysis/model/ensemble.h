/* The fitted steps from a trial's features to its scores. Pipelines share the steps, and steps the
 * arrays, that they have in common. A zeroed struct is empty. */
#pragma once

#include "analysis/evaluation/blend.h"
#include "analysis/evaluation/pipeline_spec.h"

enum { NO_ARRAY = -1 };

/* One way to make a row from a trial. */
struct ensemble_view {
    struct row_source source; /* points to the ensemble's texts, but to no windows */
    bool has_windows;
    struct window_scheme windows;
    size_t columns;
};

/* Rows are numbered: first each view's, then each node's output. */
struct ensemble_node {
    const struct stage *stage;
    size_t input;                 /* an earlier row */
    int arrays[FITTED_PARTS_MAX]; /* the stage's parts, or NO_ARRAY */
};

/* The end of one pipeline. */
struct ensemble_voice {
    size_t row; /* a score for each class */
    struct blend_say say;
};

struct ensemble {
    struct ensemble_view views[RECIPE_ROWS_MAX];
    size_t view_count;
    struct ensemble_node *nodes;
    size_t node_count, node_capacity;
    struct ensemble_voice voices[RECIPE_ROWS_MAX * BRANCH_HEADS_MAX];
    size_t voice_count;
    enum blend blend;
    struct matrix *arrays;
    size_t array_count, array_capacity;
    struct matrix repairs; /* see struct row_reader */
    struct string_list texts;
};

/* Replaces `*text`, unless it is NULL, with the ensemble's own copy. */
bool ensemble_keep_text(struct ensemble *ensemble, const char **text, struct error *error);

/* NULL if no stage is stored under this name. */
const struct stage *ensemble_find_stage(const char *name);

/* Whether every step fits the one before it, and every pipeline ends in `classes` scores. */
bool ensemble_check(const struct ensemble *ensemble, size_t classes, struct error *error);

/* Blends the scores of the one trial that the reader holds. */
bool ensemble_score(const struct ensemble *ensemble, struct row_reader reader, double *scores,
                    size_t classes, struct error *error);

void ensemble_destroy(struct ensemble *ensemble);
