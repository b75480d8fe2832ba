#include "analysis/questions/correlations.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/statistics.h"
#include "analysis/features/layout.h"
#include "base/memory.h"
#include "base/sort.h"
#include "base/text.h"
#include "base/workers.h"

enum { ELECTRODES, FEATURES, LISTS, NO_GROUP = -1 };

/* A perfect correlation has an infinite z. */
static const float largest_correlation = 0.999F;

struct tally {
    const struct correlation_input *input;
    struct correlations *correlations;
    struct correlation_groups *lists[LISTS];
    struct feature_matrix matrix; /* each column has a mean of 0 and a length of 1, or is all 0 */
    int *groups[LISTS];           /* by column */
    size_t *sizes[LISTS];         /* by group: its columns that vary */
    atomic_size_t done;
};

static bool add_group(struct tally *tally, size_t list, size_t column, const char *name,
                      struct error *error)
{
    struct correlation_groups *groups = tally->lists[list];
    size_t stride = tally->correlations->labellings + 1;
    size_t before = groups->names.count;
    if (!RESERVE(groups->sums, groups->capacity, (before + 1) * stride, error)) {
        return false;
    }
    int group = tally->groups[list][column] = string_list_intern(&groups->names, name, error);
    if (groups->names.count > before) {
        memset(groups->sums + before * stride, 0, stride * sizeof *groups->sums);
    }
    return group >= 0;
}

static bool group_columns(struct tally *tally, struct error *error)
{
    const struct epochs *epochs = tally->input->epochs;
    struct feature_layout layout;
    bool ok = feature_layout_init(&layout, epochs, tally->input->features, error);
    for (size_t b = 0; ok && b < layout.count; b++) {
        const struct feature_block *block = &layout.blocks[b];
        for (size_t i = 0; ok && i < block->signals * block->kept_count; i++) {
            size_t column = block->first_column + i;
            size_t channel = i / block->kept_count / MAX(block->plan.windows, 1);
            char name[FINDING_NAME_SIZE] = "";
            text_append(name, sizeof name, "%s%s%s", layout.count > 1 ? block->set->name : "",
                        layout.count > 1 ? "/" : "",
                        block->names.items[block->kept[i % block->kept_count]]);
            tally->groups[ELECTRODES][column] = NO_GROUP;
            ok = add_group(tally, FEATURES, column, name, error) &&
                 (block->plan.method->ignores_channels ||
                  add_group(tally, ELECTRODES, column, epochs->channels.items[channel], error));
        }
    }
    feature_layout_destroy(&layout);
    return ok;
}

/* False if the column is constant. */
static bool standardise(const struct feature_matrix *matrix, size_t column)
{
    float *values = matrix->values + column;
    size_t end = matrix->rows * matrix->columns;
    double mean = 0;
    double squares = 0;
    bool varies = false;
    for (size_t at = 0; at < end; at += matrix->columns) {
        mean += values[at] / (double)matrix->rows;
        varies |= values[at] != values[0];
    }
    for (size_t at = 0; at < end; at += matrix->columns) {
        squares += (values[at] - mean) * (values[at] - mean);
    }
    for (size_t at = 0; at < end; at += matrix->columns) {
        values[at] = varies ? (float)((values[at] - mean) / sqrt(squares)) : 0;
    }
    return varies;
}

static bool prepare(struct tally *tally, struct error *error)
{
    size_t columns = tally->matrix.columns;
    for (size_t list = 0; list < LISTS; list++) {
        if (!(tally->groups[list] = allocate(columns, sizeof(int), error)) ||
            !(tally->sizes[list] =
                  allocate(tally->lists[list]->names.count + columns, sizeof(size_t), error))) {
            return false;
        }
    }
    if (!group_columns(tally, error)) {
        return false;
    }
    for (size_t column = 0; column < columns; column++) {
        bool varies = standardise(&tally->matrix, column);
        for (size_t list = 0; list < LISTS; list++) {
            int *group = &tally->groups[list][column];
            *group = varies ? *group : NO_GROUP;
            if (*group != NO_GROUP) {
                tally->sizes[list][*group]++;
            }
        }
    }
    return true;
}

/* Adds each column's z for one class against the rest. `sums` is scratch. */
static void correlate_class(const struct feature_matrix *matrix, const int *labels, int label,
                            float *restrict sums, float *restrict z)
{
    double members = 0;
    memset(sums, 0, matrix->columns * sizeof *sums);
    for (size_t row = 0; row < matrix->rows; row++) {
        const float *values = matrix->values + row * matrix->columns;
        size_t columns = labels[row] == label ? matrix->columns : 0;
        members += labels[row] == label;
        for (size_t column = 0; column < columns; column++) {
            sums[column] += values[column];
        }
    }
    float scale = (float)(1 / sqrt(members * (1 - members / (double)matrix->rows)));
    for (size_t column = 0; column < matrix->columns; column++) {
        float r = MIN(fabsf(sums[column]) * scale, largest_correlation);
        z[column] += 0.5F * logf((1 + r) / (1 - r)); /* atanhf is slower */
    }
}

static void add_labelling(const struct tally *tally, size_t index, const int *labels,
                          float *scratch)
{
    size_t columns = tally->matrix.columns;
    size_t stride = tally->correlations->labellings + 1;
    size_t classes = tally->input->shuffles->trial_order->class_count;
    size_t contrasts = classes == 2 ? 1 : classes;
    float *z = scratch + columns;
    for (size_t label = 0; label < contrasts; label++) {
        correlate_class(&tally->matrix, labels, (int)label, scratch, z);
    }
    for (size_t list = 0; list < LISTS; list++) {
        for (size_t column = 0; column < columns; column++) {
            int group = tally->groups[list][column];
            if (group != NO_GROUP) {
                tally->lists[list]->sums[(size_t)group * stride + index] +=
                    z[column] / (double)(contrasts * tally->sizes[list][group]);
            }
        }
    }
}

static bool run_labelling(void *context, size_t index, int worker, struct error *error)
{
    (void)worker;
    struct tally *tally = context;
    const struct correlation_input *input = tally->input;
    const struct trial_order *trial_order = input->shuffles->trial_order;
    int *labels = allocate(2 * trial_order->count, sizeof *labels, error);
    float *scratch = allocate(2 * tally->matrix.columns, sizeof *scratch, error);
    bool ok = labels && scratch && progress_continue(input->progress, error);
    for (size_t i = 0; ok && index == 0 && i < trial_order->count; i++) {
        labels[trial_order->trials[i].trial] = trial_order->trials[i].label;
    }
    if (ok && index > 0) {
        struct shuffles own = *input->shuffles;
        own.scratch = labels + trial_order->count;
        size_t stream = tally->correlations->participants * tally->correlations->labellings + index;
        shuffles_draw(&own, input->seed, stream, labels);
    }
    if (ok) {
        add_labelling(tally, index, labels, scratch);
        progress_report(input->progress, "Shuffling labels",
                        (double)++tally->done / (double)tally->correlations->labellings);
    }
    free(labels);
    free(scratch);
    return ok;
}

bool correlations_add(struct correlations *correlations, const struct correlation_input *input,
                      struct error *error)
{
    struct tally tally = {
        input, correlations, {&correlations->electrodes, &correlations->features}};
    size_t labellings = correlations->labellings;
    bool ok = features_extract(&tally.matrix, input->epochs, input->features, input->threads,
                               input->progress, error) &&
              prepare(&tally, error) &&
              workers_run(input->threads, labellings, run_labelling, &tally, error);
    for (size_t list = 0; list < LISTS; list++) {
        for (size_t group = 0; ok && group < tally.lists[list]->names.count; group++) {
            tally.lists[list]->sums[group * (labellings + 1) + labellings] +=
                tally.sizes[list][group] > 0;
        }
        free(tally.groups[list]);
        free(tally.sizes[list]);
    }
    correlations->participants += ok;
    feature_matrix_destroy(&tally.matrix);
    return ok;
}

static int by_strength(const void *first, const void *second)
{
    const struct strength *a = first;
    const struct strength *b = second;
    int order = (a->correlation < b->correlation) - (a->correlation > b->correlation);
    return order ? order : strcmp(a->name, b->name);
}

static void test_strengths(struct ranking *ranking, double *strongest, size_t shuffles,
                           size_t lists)
{
    sort_numbers(strongest, shuffles);
    size_t allowed = (size_t)(SIGNIFICANCE / (double)lists * (double)(shuffles + 1) + 1e-9);
    ranking->threshold = allowed > 0 ? strongest[shuffles - allowed] : 1;
    for (struct strength *item = ranking->items; item < ranking->items + ranking->count; item++) {
        size_t rivals = 0;
        /* A shuffle that only renames the classes must tie, whatever the rounding. */
        while (rivals < shuffles && strongest[shuffles - 1 - rivals] >= item->correlation - 1e-6) {
            rivals++;
        }
        item->p_value = fmin((double)(lists * (rivals + 1)) / (double)(shuffles + 1), 1);
        item->stands_out = rivals < allowed;
    }
}

bool correlations_rank(const struct correlations *correlations,
                       const struct correlation_groups *groups, size_t lists,
                       struct ranking *ranking, struct error *error)
{
    size_t labellings = correlations->labellings;
    size_t count = groups->names.count;
    double most = 1;
    for (size_t group = 0; group < count; group++) {
        most = fmax(most, groups->sums[group * (labellings + 1) + labellings]);
    }
    double *strongest = allocate(labellings - 1, sizeof *strongest, error);
    ranking->items = allocate(count, sizeof *ranking->items, error);
    bool ok = strongest && ranking->items;
    double noise = 0;
    for (size_t group = 0; ok && group < count; group++) {
        const double *sums = groups->sums + group * (labellings + 1);
        if (sums[labellings] < most) {
            continue;
        }
        struct strength *item = &ranking->items[ranking->count++];
        text_copy(item->name, sizeof item->name, groups->names.items[group]);
        item->correlation = tanh(sums[0] / most);
        for (size_t i = 1; i < labellings; i++) {
            strongest[i - 1] = fmax(strongest[i - 1], tanh(sums[i] / most));
            noise += sums[i] / most / (double)(labellings - 1);
        }
    }
    if (ok) {
        ranking->noise = tanh(noise / (double)MAX(ranking->count, 1));
        qsort(ranking->items, ranking->count, sizeof *ranking->items, by_strength);
        test_strengths(ranking, strongest, labellings - 1, lists);
    }
    free(strongest);
    return ok;
}

void correlations_destroy(struct correlations *correlations)
{
    string_list_destroy(&correlations->electrodes.names);
    string_list_destroy(&correlations->features.names);
    free(correlations->electrodes.sums);
    free(correlations->features.sums);
    *correlations = (struct correlations){0};
}
