#include "analysis/features/features.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/features/layout.h"
#include "base/memory.h"
#include "base/workers.h"

/* What one thread measures with. */
struct worker_state {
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
    size_t batch; /* trials a job */
    size_t total; /* trials × blocks */
    atomic_size_t done;
    struct worker_state workers[WORKERS_MAX];
};

static void close_state(struct worker_state *own, const struct feature_method *method)
{
    if (own->length > 0) {
        method->close(own->state);
    }
    own->length = 0;
}

static bool prepare_worker(struct worker_state *own, const struct feature_block *block,
                           size_t batch, size_t length, struct error *error)
{
    const struct feature_method *method = block->plan.method;
    if (!own->state) {
        own->signals = allocate(batch * block->signals, sizeof *own->signals, error);
        own->values =
            allocate(batch * block->signals, block->plan.values * sizeof *own->values, error);
        own->state = vector_allocate(1, method->state_size, error);
    }
    if (!own->signals || !own->values || !own->state) {
        return false;
    }
    if (!method->open || own->length == length || (own->length && !method->fill)) {
        return true;
    }
    close_state(own, method);
    memset(own->state, 0, method->state_size);
    own->length = length;
    return method->open(own->state, &block->plan, length, error);
}

/* Sets deal with flat signals themselves; this is for samples so large that a power overflows. */
static void copy_finite(float *restrict to, const float *restrict from, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        to[i] = fabsf(from[i]) <= FLT_MAX ? from[i] : 0;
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

static size_t window_length(const struct extraction *extraction, size_t trial)
{
    const struct feature_block *block = extraction->block;
    return block->is_whole_trial ? extraction->epochs->items[trial].length : block->plan.length;
}

static void find_windows(const float **signals, const struct feature_block *block,
                         const struct epoch *epoch)
{
    size_t windows = block->plan.windows;
    for (size_t i = 0; i < block->signals; i++) {
        signals[i] = i < windows ? epoch->samples + window_start(&block->windows, i)
                                 : signals[i - windows] + epoch->length;
    }
}

/* Their windows are all of one length. */
static bool measure_trials(const struct extraction *extraction, struct worker_state *own,
                           size_t first, size_t count, struct error *error)
{
    const struct feature_block *block = extraction->block;
    const struct epoch *epochs = extraction->epochs->items + first;
    size_t length = window_length(extraction, first);
    if (!progress_continue(extraction->progress, error) ||
        !prepare_worker(own, block, extraction->batch, length, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        find_windows(own->signals + i * block->signals, block, &epochs[i]);
    }
    struct feature_input input = {own->signals, count * block->signals, length, epochs->seconds};
    block->plan.method->measure(own->state, &block->plan, &input, own->values);
    struct feature_matrix *matrix = extraction->matrix;
    for (size_t i = 0; i < count; i++) {
        float *values = own->values + i * block->signals * block->plan.values;
        if (block->kept_count < block->plan.values) {
            omit_values(values, block);
        }
        copy_finite(matrix->values + (first + i) * matrix->columns + block->first_column, values,
                    block->signals * block->kept_count);
    }
    return true;
}

static bool measure_batch(void *context, size_t job, int worker, struct error *error)
{
    struct extraction *extraction = context;
    size_t end = MIN((job + 1) * extraction->batch, extraction->epochs->count);
    for (size_t first = job * extraction->batch, count; first < end; first += count) {
        count = 1;
        while (first + count < end &&
               window_length(extraction, first + count) == window_length(extraction, first)) {
            count++;
        }
        if (!measure_trials(extraction, &extraction->workers[worker], first, count, error)) {
            return false;
        }
        size_t done = atomic_fetch_add(&extraction->done, count) + count;
        progress_report(extraction->progress, "Computing features",
                        (double)done / (double)extraction->total);
    }
    return true;
}

static bool extract_block(struct extraction *extraction, const struct feature_block *block,
                          int threads, struct error *error)
{
    extraction->block = block;
    extraction->batch = 1;
    while (block->plan.method->fill && extraction->batch * block->signals % SIMD_WIDTH_MAX != 0) {
        extraction->batch *= 2;
    }
    memset(extraction->workers, 0, sizeof extraction->workers);
    size_t jobs = (extraction->epochs->count + extraction->batch - 1) / extraction->batch;
    bool ok = workers_run(threads, jobs, measure_batch, extraction, error);
    for (struct worker_state *own = extraction->workers; own < extraction->workers + WORKERS_MAX;
         own++) {
        close_state(own, block->plan.method);
        free(own->signals);
        free(own->values);
        free(own->state);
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
        *matrix = (struct feature_matrix){
            vector_allocate(epochs->count, layout.columns * sizeof(float), error), epochs->count,
            layout.columns};
    }
    struct extraction extraction = {matrix, epochs, .progress = progress,
                                    .total = layout.count * epochs->count};
    bool ok = matrix->values != NULL;
    for (size_t i = 0; ok && i < layout.count; i++) {
        ok = extract_block(&extraction, &layout.blocks[i], threads, error);
    }
    feature_layout_destroy(&layout);
    if (!ok) {
        feature_matrix_destroy(matrix);
    }
    return ok;
}

bool matrix_from_features(struct matrix *picked, const struct feature_matrix *from,
                          const size_t *rows, size_t count, struct error *error)
{
    bool ok = matrix_unset(picked, count, from->columns, error);
    for (size_t i = 0; ok && i < count; i++) {
        const float *values = from->values + (rows ? rows[i] : i) * from->columns;
        double *row = matrix_row(picked, i);
        for (size_t j = 0; j < from->columns; j++) {
            row[j] = values[j];
        }
    }
    return ok;
}

bool feature_matrix_store(struct feature_matrix *matrix, size_t block, size_t blocks,
                          const struct matrix *from, struct error *error)
{
    if (block == 0) {
        size_t columns = blocks * from->columns;
        *matrix = (struct feature_matrix){allocate(from->rows, columns * sizeof(float), error),
                                          from->rows, columns};
    }
    for (size_t i = 0; matrix->values && i < from->rows; i++) {
        float *row = matrix->values + i * matrix->columns + block * from->columns;
        for (size_t j = 0; j < from->columns; j++) {
            row[j] = (float)CLAMP(matrix_row(from, i)[j], -1e30, 1e30);
        }
    }
    return matrix->values != NULL;
}

void feature_matrix_destroy(struct feature_matrix *matrix)
{
    free(matrix->values);
    *matrix = (struct feature_matrix){0};
}
