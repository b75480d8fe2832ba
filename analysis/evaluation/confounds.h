/* Whether the time or the file in which a trial was recorded gives its label away. */
#pragma once

#include "analysis/evaluation/shuffles.h"

/* Beyond this the labels are surely not classes, and the confusion matrix would not fit. */
enum { MOST_CLASSES = 256 };

struct confounds {
    char reason[READOUT_SENTENCE_SIZE]; /* why no fair split exists; "" if one does */
    /* The balanced accuracy to be had from knowing only which fold a trial lies in. It is chance
     * unless the labels are spread more unevenly than luck explains. */
    double time_alone;
    bool uneven;
};

bool confounds_find(struct confounds *confounds, const struct shuffles *shuffles,
                    const struct folds *folds, const struct string_list *labels,
                    struct error *error);
