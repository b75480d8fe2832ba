/* The pipelines that a request asks for, not yet fitted. They are grouped in branches by their
 * features, so that what several share is done once. */
#pragma once

#include "analysis/evaluation/recipes.h"
#include "analysis/evaluation/request.h"
#include "analysis/evaluation/row_sources.h"
#include "analysis/learning/pipeline.h"

/* One way to make rows from the trials, and the pipelines that take them. */
struct branch {
    const char *name;
    struct row_source source;
    struct pipeline_set pipelines;
    bool needs_layout; /* some classifier does: see struct algorithm */
};

/* Points into the request, which must outlive it. */
struct pipeline_spec {
    const struct recipe *recipe;
    struct branch branches[RECIPE_ROWS_MAX];
    size_t branch_count;
    /* Pipelines count by their evidence in the training fold. Otherwise each has one vote, and
     * several make a table. */
    bool weighs;
    bool own_inputs; /* the branches hold different classifiers, and make one row of a table */
    size_t inner_folds;
    size_t quick_up_to; /* the most trials on which shuffles are the default */
    struct window_scheme windows;
};

/* For the caller to free. `self_paced` says that the trials differ in length. */
struct pipeline_spec *pipeline_spec_make(const struct train_request *request, bool self_paced,
                                         struct error *error);

size_t branches_pipeline_count(const struct branch *branches, size_t count);

static inline size_t pipeline_spec_pipeline_count(const struct pipeline_spec *spec)
{
    return branches_pipeline_count(spec->branches, spec->branch_count);
}
