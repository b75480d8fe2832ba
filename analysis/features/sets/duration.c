/* `duration`: how long the trial lasted. */
#include "analysis/features/method.h"

static bool name(struct string_list *names, const struct feature_plan *plan, struct error *error)
{
    (void)plan;
    return string_list_add(names, error, "seconds");
}

static void measure(void *state, const struct feature_plan *plan, const struct feature_input *input,
                    float *values)
{
    (void)state;
    (void)plan;
    *values = (float)input->seconds;
}

const struct feature_method duration_method = {
    .ignores_channels = true, .name = name, .measure = measure};
