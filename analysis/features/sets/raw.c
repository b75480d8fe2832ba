/* `raw`: the samples, numbered from 0. */
#include <string.h>

#include "analysis/features/method.h"

static bool name(struct string_list *names, const struct feature_plan *plan, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < plan->length; i++) {
        ok = string_list_add(names, error, "s%zu", i);
    }
    return ok;
}

static void measure(void *state, const struct feature_plan *plan, const struct feature_input *input,
                    float *values)
{
    (void)state;
    for (size_t i = 0; i < input->count; i++) {
        memcpy(values + i * plan->values, input->signals[i], plan->values * sizeof *values);
    }
}

const struct feature_method raw_method = {.name = name, .measure = measure};
