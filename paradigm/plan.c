#include "paradigm/plan.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"

/* With this few prompts, ruling out a repeat would let the participant predict the next one. */
enum { MOST_PROMPTS_WITH_REPEATS = 4 };

bool plan_create(struct plan *plan, const struct paradigm *paradigm, uint64_t seed,
                 struct error *error)
{
    size_t prompts = paradigm->prompt_count;
    *plan = (struct plan){0};
    plan->trials =
        allocate(prompts * (size_t)paradigm_rounds(paradigm), sizeof *plan->trials, error);
    if (!plan->trials) {
        return false;
    }
    struct random random = random_seeded(seed, 0);
    int round = 0;
    for (size_t run = 0; run < paradigm->run_count; run++) {
        for (int left = paradigm->run_rounds[run]; left > 0; left--, round++) {
            struct planned_trial *trials = plan->trials + plan->count;
            for (size_t i = 0; i < prompts; i++) {
                trials[i] = (struct planned_trial){(int)i, round, (int)run};
            }
            do {
                random_shuffle(&random, trials, prompts, sizeof *trials);
            } while (round > 0 && prompts > MOST_PROMPTS_WITH_REPEATS &&
                     trials[0].prompt == trials[-1].prompt);
            plan->count += prompts;
        }
    }
    return true;
}

size_t plan_remaining(const struct plan *plan)
{
    size_t remaining = 0;
    for (size_t slot = 0; slot < plan->count; slot++) {
        remaining += !plan->trials[slot].recorded;
    }
    return remaining;
}

int plan_next_run(const struct plan *plan)
{
    for (size_t slot = 0; slot < plan->count; slot++) {
        if (!plan->trials[slot].recorded) {
            return plan->trials[slot].run;
        }
    }
    return -1;
}

void plan_destroy(struct plan *plan)
{
    free(plan->trials);
    *plan = (struct plan){0};
}
