/* A calibration's accuracy so far, worked out after each round from its journals, on a thread of
 * the lowest priority. It gives no verdict, since repeated tests would find flukes. A zeroed struct
 * is idle. */
#pragma once

#include "analysis/evaluation/readout.h"
#include "base/job.h"
#include "session/run.h"

enum { ESTIMATES_MAX = 256, FIRST_ESTIMATED_ROUND = 3 };

struct estimator {
    struct score estimates[ESTIMATES_MAX];
    size_t count;

    /* Private. */
    struct job job;
    char folder[PATH_SIZE];
    size_t rounds_tried;
    struct score result;
};

/* Call often during a run. */
void estimator_follow(struct estimator *estimator, const struct run *run);

/* Cancels any work, and forgets the estimates. */
void estimator_reset(struct estimator *estimator);
