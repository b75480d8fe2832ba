/* FastICA on a plain array, for the tests and the benchmark of cleaning. */
#include "analysis/preprocessing/components.h"

static struct error error;

const char *bridge_message(void)
{
    return error.message;
}

/* `samples` is channels × count, and its first rows become the components' time courses. */
bool bridge_ica(float *samples, size_t channels, size_t count)
{
    struct components components = {0};
    bool ok = true;
    for (size_t c = 0; ok && c < channels; c++) {
        ok = string_list_add(&components.channels, &error, "%zu", c);
    }
    ok = ok && ica_fit(&components, samples, count, NULL, &error);
    components_destroy(&components);
    return ok;
}
