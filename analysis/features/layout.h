/* Which columns a request for features gives on some epochs. */
#pragma once

#include "analysis/features/method.h"

/* The columns of one set: by channel, then by window, then by value. */
struct feature_block {
    const struct feature_set *set;
    struct feature_plan plan;
    struct window_layout windows;
    bool is_whole_trial;
    size_t signals;           /* in a trial */
    struct string_list names; /* of a window's values */
    size_t *kept;             /* the values that are not omitted */
    size_t kept_count;
    size_t first_column;
};

struct feature_layout {
    struct feature_block *blocks;
    size_t count;
    size_t columns;
};

/* Destroy the layout whether or not this succeeds. */
bool feature_layout_init(struct feature_layout *layout, const struct epochs *epochs,
                         const struct feature_settings *settings, struct error *error);

void feature_layout_destroy(struct feature_layout *layout);
