/* The order of a session's trials. A trial's position in the plan is its slot. */
#pragma once

#include <stdint.h>

#include "paradigm/paradigm.h"

struct plan {
    struct planned_trial {
        int prompt, round, run; /* each from 0 */
        bool recorded;
    } * trials;
    size_t count;
};

/* Each round shows every prompt once, shuffled by the seed. */
bool plan_create(struct plan *plan, const struct paradigm *paradigm, uint64_t seed,
                 struct error *error);

size_t plan_remaining(const struct plan *plan);

/* The run of the first trial still to record, or -1. */
int plan_next_run(const struct plan *plan);

void plan_destroy(struct plan *plan);
