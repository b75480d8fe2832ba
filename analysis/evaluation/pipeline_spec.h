/* A request turned into pipelines. They branch, so that what several share is done once. */
#pragma once

#include "analysis/evaluation/recipes.h"
#include "analysis/evaluation/request.h"
#include "analysis/evaluation/row_sources.h"
#include "analysis/learning/chain.h"

enum { BRANCH_HEADS_MAX = 16 };

/* The end of one pipeline. */
struct head {
    const char *name;
    struct chain chain;
};

struct branch {
    const char *name;
    struct row_source source;
    struct chain trunk; /* label-blind and without a grid: fitted once a fold for all the heads */
    struct head heads[BRANCH_HEADS_MAX];
    size_t head_count;
    bool needs_layout; /* some head does: see struct classifier */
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

size_t pipeline_spec_pipeline_count(const struct pipeline_spec *spec);

/* Gives an empty pipeline spec the pipelines of `auto`. */
void pipeline_spec_auto(struct pipeline_spec *spec);
