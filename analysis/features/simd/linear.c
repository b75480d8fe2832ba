/* `linear`: Cooney's twelve statistics of amplitude. */
#include "analysis/features/simd/window.h"
#include "base/memory.h"

static bool name(struct string_list *names, const struct feature_plan *plan, struct error *error)
{
    (void)plan;
    return feature_names_add(names, "", amplitude_names, AMPLITUDE_COUNT, error) &&
           string_list_add(names, error, "median");
}

/* Batcher's odd-even merge sort, whose comparisons do not depend on the data. */
static void sort(simd_float *items, size_t count)
{
    for (size_t run = 1; run < count; run *= 2) {
        for (size_t gap = run; gap > 0; gap /= 2) {
            for (size_t start = gap % run; start + gap < count; start += 2 * gap) {
                if ((start ^ (start + gap)) >= 2 * run) {
                    continue; /* the two lie in different merges */
                }
                for (size_t i = start; i < MIN(start + gap, count - gap); i++) {
                    simd_float low = simd_min(items[i], items[i + gap]);
                    items[i + gap] = simd_max(items[i], items[i + gap]);
                    items[i] = low;
                }
            }
        }
    }
}

static void fill(struct simd_window *window)
{
    size_t length = window->length;
    amplitude_measure(window);
    sort(window->samples, length);
    window->values[AMPLITUDE_COUNT] =
        (window->samples[(length - 1) / 2] + window->samples[length / 2]) / 2;
}

const struct feature_method VARIANT(linear_method) = {
    .name = name,
    .state_size = sizeof(struct simd_window),
    .open = simd_window_open,
    .close = simd_window_close,
    .measure = simd_window_measure,
    .fill = fill,
};
