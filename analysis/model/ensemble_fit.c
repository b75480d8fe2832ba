#include "analysis/model/ensemble_fit.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/learning/classifiers/kernels.h"
#include "analysis/learning/transforms/principal_axes.h"
#include "analysis/model/knn_distance.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/workers.h"

static const char progress_stage[] = "Fitting the model";

/* One branch, with its heads fitted side by side. */
struct growth {
    const struct branch *branch;
    bool weighs;
    struct lesson lesson;
    struct class_labelling labelling;
    struct segment trunk;
    struct fitted_head {
        struct tuning tuning;
        struct learner learner;
        struct segment rest;
    } heads[BRANCH_HEADS_MAX];
};

static bool keep_array(struct ensemble *ensemble, const struct matrix *part, int *position,
                       struct error *error)
{
    size_t bytes = part->rows * part->columns * sizeof(double);
    *position = NO_ARRAY;
    for (size_t i = 0; bytes > 0 && i < ensemble->array_count; i++) {
        const struct matrix *known = &ensemble->arrays[i];
        if (matrix_has_shape(known, part->rows, part->columns) &&
            memcmp(known->values, part->values, bytes) == 0) {
            *position = (int)i;
        }
    }
    if (bytes == 0 || *position != NO_ARRAY) {
        return true;
    }
    *position = (int)ensemble->array_count;
    return RESERVE(ensemble->arrays, ensemble->array_capacity, ensemble->array_count + 1, error) &&
           matrix_copy(&ensemble->arrays[ensemble->array_count++], part, error);
}

/* Takes `*row` through the stage, and sets it to the row that comes out. */
static bool add_node(struct ensemble *ensemble, const struct stage *stage,
                     const struct fitted *fitted, size_t *row, struct error *error)
{
    struct ensemble_node node = {stage, *row};
    for (size_t i = 0; i < FITTED_PARTS_MAX; i++) {
        if (!keep_array(ensemble, &fitted->parts[i], &node.arrays[i], error)) {
            return false;
        }
    }
    size_t n = 0;
    while (n < ensemble->node_count &&
           (ensemble->nodes[n].stage != stage || ensemble->nodes[n].input != *row ||
            memcmp(ensemble->nodes[n].arrays, node.arrays, sizeof node.arrays) != 0)) {
        n++;
    }
    if (!RESERVE(ensemble->nodes, ensemble->node_capacity, n + 1, error)) {
        return false;
    }
    ensemble->nodes[n] = node;
    ensemble->node_count = MAX(ensemble->node_count, n + 1);
    *row = ensemble->view_count + n;
    return true;
}

static bool add_steps(struct ensemble *ensemble, const struct segment *segment, size_t first,
                      size_t end, size_t *row, struct error *error)
{
    bool ok = true;
    for (size_t i = first; ok && i < end; i++) {
        const struct stage *stage = segment->steps[i].stage;
        const struct fitted *fitted = &segment->fitted[i];
        if (stage == knn_classifier.stages[0]) {
            ok = add_node(ensemble, &inner_products_stage, &(struct fitted){{fitted->parts[0]}},
                          row, error) &&
                 add_node(ensemble, &knn_distance_from_products_stage,
                          &(struct fitted){{fitted->parts[1]}}, row, error);
        } else if (stage->apply) {
            ok = add_node(ensemble, stage, fitted, row, error);
        }
    }
    return ok;
}

/* A linear classifier takes in the axes before it, which are as large as the training rows. */
static bool add_head(struct ensemble *ensemble, const struct fitted_head *head, size_t row,
                     struct error *error)
{
    const struct segment *blind = &head->learner.blind;
    const struct segment *rest = &head->rest;
    bool absorbs = blind->count > 0 && blind->steps[blind->count - 1].stage == &all_axes_stage &&
                   rest->steps->stage->apply == apply_affine;
    struct fitted joined = {0};
    bool ok =
        add_steps(ensemble, blind, 0, blind->count - absorbs, &row, error) &&
        (!absorbs || (axes_absorb(&joined, &blind->fitted[blind->count - 1], rest->fitted, error) &&
                      add_node(ensemble, rest->steps->stage, &joined, &row, error))) &&
        add_steps(ensemble, rest, absorbs, rest->count, &row, error);
    ensemble->voices[ensemble->voice_count++] = (struct ensemble_voice){row, say_of(&head->tuning)};
    fitted_destroy(&joined);
    return ok;
}

static bool fit_head(void *context, size_t index, int worker, struct error *error)
{
    (void)worker;
    struct growth *growth = context;
    struct fitted_head *head = &growth->heads[index];
    const struct chain *chain = &growth->branch->heads[index].chain;
    struct lesson lesson = growth->lesson;
    if (!growth->weighs && grid_size(chain->steps, chain->count) == 1) {
        lesson.fold_count = 0;
    }
    return tune(chain, &lesson, &head->tuning, error) &&
           learner_init(&head->learner, chain, lesson.training, error) &&
           learner_fit(&head->learner, &growth->labelling, head->tuning.point, &head->rest, error);
}

static void growth_free(struct growth *growth)
{
    for (size_t h = 0; h < BRANCH_HEADS_MAX; h++) {
        segment_destroy(&growth->heads[h].rest);
        learner_destroy(&growth->heads[h].learner);
    }
    segment_destroy(&growth->trunk);
    labelling_destroy(&growth->labelling);
    free(growth);
}

static bool add_view(struct ensemble *ensemble, size_t index, const struct row_source *source,
                     size_t columns, struct error *error)
{
    struct ensemble_view *view = &ensemble->views[index];
    const struct window_scheme *windows = source->features.windows;
    *view =
        (struct ensemble_view){*source, windows != NULL, windows ? *windows : whole_trial, columns};
    view->source.features.windows = NULL;
    return ensemble_keep_text(ensemble, &view->source.preprocessing.dropped, error) &&
           ensemble_keep_text(ensemble, &view->source.preprocessing.reference, error) &&
           ensemble_keep_text(ensemble, &view->source.features.sets, error) &&
           ensemble_keep_text(ensemble, &view->source.features.omit, error);
}

static bool add_branch(struct ensemble *ensemble, const struct cross_validation *setup,
                       size_t index, struct lesson lesson, struct error *error)
{
    const struct branch *branch = &setup->branches[index];
    const struct source_rows *source = &setup->rows[index];
    struct growth *growth = allocate(1, sizeof *growth, error);
    if (!growth) {
        return false;
    }
    struct matrix rows = {0};
    struct matrix trunk_rows = {0};
    lesson.training.blocks = source->blocks;
    lesson.training.layout = &source->layout;
    growth->branch = branch;
    growth->weighs = setup->weighs;
    growth->lesson = lesson;
    growth->lesson.training.rows = &trunk_rows;
    lesson.training.rows = &rows;
    size_t row = index;
    bool ok = add_view(ensemble, index, &branch->source, source->matrix.columns, error) &&
              matrix_from_features(&rows, &source->matrix, NULL, source->matrix.rows, error) &&
              labelling_init(&growth->labelling, lesson.labellings, NULL, rows.rows,
                             lesson.class_count, error) &&
              segment_fit(&growth->trunk, branch->trunk.steps, branch->trunk.count, 0,
                          &lesson.training, &trunk_rows, error) &&
              workers_run(setup->threads, branch->head_count, fit_head, growth, error) &&
              add_steps(ensemble, &growth->trunk, 0, growth->trunk.count, &row, error);
    for (size_t h = 0; ok && h < branch->head_count; h++) {
        ok = add_head(ensemble, &growth->heads[h], row, error);
    }
    growth_free(growth);
    matrix_destroy(&trunk_rows);
    matrix_destroy(&rows);
    return ok;
}

bool ensemble_fit(struct ensemble *ensemble, const struct experiment *experiment,
                  struct error *error)
{
    const struct cross_validation *setup = &experiment->setup;
    size_t fold_count = setup->folds->count;
    size_t pipelines = pipeline_spec_pipeline_count(experiment->spec);
    struct partition *folds = allocate(fold_count, sizeof *folds, error);
    if (!folds) {
        return false;
    }
    for (size_t i = 0; i < fold_count; i++) {
        folds[i] = setup->folds->items[i].trials;
    }
    struct random random = random_seeded(~setup->seed, fold_count);
    struct lesson lesson = {
        .training = {.seed = random_bits(&random),
                     .progress = setup->progress,
                     .early_stopping = &folds[fold_count - 1],
                     .progress_share = 1 / (double)pipelines},
        .labellings = experiment->labels,
        .labelling_count = 1,
        .class_count = setup->class_count,
        .folds = folds,
        .fold_count = fold_count,
    };
    ensemble->view_count = setup->branch_count;
    ensemble->blend = blend_of(pipelines, setup->weighs);
    bool ok = true;
    for (size_t b = 0; ok && b < setup->branch_count; b++) {
        progress_report(setup->progress, progress_stage,
                        (double)ensemble->voice_count / (double)pipelines);
        ok = add_branch(ensemble, setup, b, lesson, error);
    }
    free(folds);
    return ok;
}
