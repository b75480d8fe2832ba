#include "analysis/features/features.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/features/layout.h"
#include "base/memory.h"
#include "base/workers.h"

struct desk {
    const float **signals;
    float *values;
    void *state;
    size_t length; /* that the state is open for, or 0 */
};

/* One block of columns, for every trial. */
struct extraction {
    struct feature_matrix *matrix;
    const struct epochs *epochs;
    const struct feature_block *block;
    struct progress *progress;
    size_t jobs; /* in all blocks */
    atomic_size_t done;
    struct desk desks[WORKERS_MAX];
};

static void close_state(struct desk *desk, const struct feature_method *method)
{
    if (desk->length > 0) {
        method->close(desk->state);
    }
    desk->length = 0;
}

static bool prepare_desk(struct desk *desk, const struct feature_block *block, size_t length,
                         struct error *error)
{
    const struct feature_method *method = block->method;
    if (!desk->state) {
        desk->signals = allocate(block->signals, sizeof *desk->signals, error);
        desk->values = allocate(block->signals, block->plan.values * sizeof *desk->values, error);
        desk->state = vector_allocate(1, method->state_size, error);
    }
    if (!desk->signals || !desk->values || !desk->state) {
        return false;
    }
    if (!method->open || desk->length == length || (desk->length && !method->depends_on_length)) {
        return true;
    }
    close_state(desk, method);
    memset(desk->state, 0, method->state_size);
    desk->length = length;
    return method->open(desk->state, &block->plan, length, error);
}

/* Sets deal with flat signals themselves; this is for samples so large that a power overflows. */
static void copy_finite(float *restrict to, const float *restrict from, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        to[i] = islessequal(fabsf(from[i]), FLT_MAX) ? from[i] : 0;
    }
}

static void omit_values(float *values, const struct feature_block *block)
{
    float *next = values;
    for (size_t signal = 0; signal < block->signals; signal++) {
        for (size_t i = 0; i < block->kept_count; i++) {
            *next++ = values[signal * block->plan.values + block->kept[i]];
        }
    }
}

static bool measure_trial(void *context, size_t trial, int worker, struct error *error)
{
    struct extraction *extraction = context;
    struct desk *desk = &extraction->desks[worker];
    const struct feature_block *block = extraction->block;
    const struct epoch *epoch = &extraction->epochs->items[trial];
    size_t length = block->is_whole_trial ? epoch->length : block->plan.length;
    if (!progress_continue(extraction->progress, error) ||
        !prepare_desk(desk, block, length, error)) {
        return false;
    }
    size_t windows = block->plan.windows;
    for (size_t signal = 0; signal < block->signals; signal++) {
        desk->signals[signal] = signal < windows
                                    ? epoch->samples + window_start(&block->windows, signal)
                                    : desk->signals[signal - windows] + epoch->length;
    }
    struct feature_input input = {desk->signals, block->signals, length, epoch->seconds};
    block->method->measure(desk->state, &block->plan, &input, desk->values);
    if (block->kept_count < block->plan.values) {
        omit_values(desk->values, block);
    }
    struct feature_matrix *matrix = extraction->matrix;
    copy_finite(matrix->values + trial * matrix->columns + block->first_column, desk->values,
                block->signals * block->kept_count);
    progress_report(extraction->progress, "Computing features",
                    (double)++extraction->done / (double)extraction->jobs);
    return true;
}

static bool extract_block(struct extraction *extraction, int threads, struct error *error)
{
    bool ok = workers_run(threads, extraction->epochs->count, measure_trial, extraction, error);
    for (int worker = 0; worker < workers_count(threads); worker++) {
        struct desk *desk = &extraction->desks[worker];
        close_state(desk, extraction->block->method);
        free(desk->signals);
        free(desk->values);
        free(desk->state);
        *desk = (struct desk){0};
    }
    return ok;
}

bool features_extract(struct feature_matrix *matrix, const struct epochs *epochs,
                      const struct feature_settings *settings, int threads,
                      struct progress *progress, struct error *error)
{
    *matrix = (struct feature_matrix){0};
    struct feature_layout layout;
    if (feature_layout_init(&layout, epochs, settings, error)) {
        *matrix =
            (struct feature_matrix){allocate(epochs->count, layout.columns * sizeof(float), error),
                                    epochs->count, layout.columns};
    }
    struct extraction extraction = {matrix, epochs, NULL, progress, layout.count * epochs->count};
    bool ok = matrix->values != NULL;
    for (size_t i = 0; ok && i < layout.count; i++) {
        extraction.block = &layout.blocks[i];
        ok = extract_block(&extraction, workers_count(threads), error);
    }
    feature_layout_destroy(&layout);
    if (!ok) {
        feature_matrix_destroy(matrix);
    }
    return ok;
}

void feature_matrix_destroy(struct feature_matrix *matrix)
{
    free(matrix->values);
    *matrix = (struct feature_matrix){0};
}
