#include "analysis/model/ensemble.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/repairs.h"
#include "analysis/learning/transforms/principal_axes.h"
#include "analysis/learning/transforms/scaling.h"
#include "analysis/learning/transforms/selection.h"
#include "analysis/learning/transforms/spatial.h"
#include "analysis/model/knn_distance.h"
#include "analysis/model/model.h"
#include "base/memory.h"

bool ensemble_keep_text(struct ensemble *ensemble, const char **text, struct error *error)
{
    if (!*text) {
        return true;
    }
    int position = string_list_intern(&ensemble->texts, *text, error);
    *text = position < 0 ? NULL : ensemble->texts.items[position];
    return position >= 0;
}

static const struct stage *find_among(const struct stage *const *stages, size_t count,
                                      const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (stages[i] && stages[i]->name && strcmp(stages[i]->name, name) == 0) {
            return stages[i];
        }
    }
    return NULL;
}

const struct stage *ensemble_find_stage(const char *name)
{
    static const struct stage *const transforms[] = {
        &zscore_stage,
        &pca_stage,
        &selection_stages[SELECTION_STAGES - 1],
        &strongest_components_stage,
        &tangent_stage,
        &csp_stage,
        &one_block_stage,
        &whitening_stage,
        &knn_distance_from_products_stage,
    };
    const struct stage *stage = find_among(transforms, COUNT_OF(transforms), name);
    for (size_t i = 0; !stage && classifier_at(i); i++) {
        stage = find_among(classifier_at(i)->stages, CLASSIFIER_STAGES_MAX, name);
    }
    return stage;
}

/* They are borrowed from the arrays. */
static struct fitted parts_of(const struct ensemble *ensemble, const struct ensemble_node *node)
{
    struct fitted fitted = {0};
    for (size_t i = 0; i < FITTED_PARTS_MAX; i++) {
        if (node->arrays[i] != NO_ARRAY) {
            fitted.parts[i] = ensemble->arrays[node->arrays[i]];
        }
    }
    return fitted;
}

static bool check_node(const struct ensemble *ensemble, const struct ensemble_node *node,
                       struct row_shape *shapes, size_t row)
{
    struct fitted fitted = parts_of(ensemble, node);
    return node->input < row && node->stage->check &&
           node->stage->check(&fitted, shapes[node->input], &shapes[row]) &&
           shapes[row].columns > 0 && shapes[row].columns <= INT32_MAX;
}

bool ensemble_check(const struct ensemble *ensemble, size_t classes, struct error *error)
{
    size_t rows = ensemble->view_count + ensemble->node_count;
    struct row_shape *shapes = allocate(rows, sizeof *shapes, error);
    bool ok = shapes != NULL;
    for (size_t v = 0; ok && v < ensemble->view_count; v++) {
        shapes[v].columns = ensemble->views[v].columns;
        ok = !repairs_are_asked(&ensemble->views[v].source.preprocessing) ||
             ensemble->repairs.values || FAIL(error, "Its repairs are missing.");
    }
    for (size_t n = 0; ok && n < ensemble->node_count; n++) {
        ok = check_node(ensemble, &ensemble->nodes[n], shapes, ensemble->view_count + n) ||
             FAIL(error, "Its step %zu does not fit the one before.", n + 1);
    }
    for (size_t i = 0; ok && i < ensemble->voice_count; i++) {
        size_t row = ensemble->voices[i].row;
        ok = (row < rows && shapes[row].columns == classes) ||
             FAIL(error, "Its pipeline %zu does not score its labels.", i + 1);
    }
    free(shapes);
    return ok;
}

static bool read_view(struct matrix *row, const struct ensemble_view *view,
                      struct row_reader *reader, struct error *error)
{
    struct row_source source = view->source;
    struct source_rows rows;
    source.features.windows = view->has_windows ? &view->windows : NULL;
    bool ok =
        row_source_read(reader, &source, &rows, error) &&
        (rows.matrix.columns == view->columns ||
         FAIL(error, "The model expects %zu features, but its settings give %zu. Train it again.",
              view->columns, rows.matrix.columns)) &&
        matrix_from_features(row, &rows.matrix, NULL, 1, error);
    feature_matrix_destroy(&rows.matrix);
    return ok;
}

static bool blend_voices(const struct ensemble *ensemble, const struct matrix *rows, double *scores,
                         size_t classes, struct error *error)
{
    int unchanged[MODEL_CLASSES_MAX];
    struct class_labelling every_class = {
        .renumbered = unchanged, .present = classes, .all = classes};
    for (size_t k = 0; k < classes; k++) {
        unchanged[k] = (int)k;
        scores[k] = 0;
    }
    double total = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < ensemble->voice_count; i++) {
        const struct ensemble_voice *voice = &ensemble->voices[i];
        struct matrix own;
        ok = labelling_spread(&every_class, &rows[voice->row], &own, error);
        size_t winner = ok ? vector_largest(own.values, classes) : 0;
        for (size_t k = 0; ok && k < classes; k++) {
            scores[k] += blend_share(ensemble->blend, voice->say, own.values, classes, k, winner);
        }
        total += blend_weight(ensemble->blend, voice->say.weight);
        matrix_destroy(&own);
    }
    for (size_t k = 0; ok && k < classes; k++) {
        scores[k] /= total;
    }
    return ok;
}

bool ensemble_score(const struct ensemble *ensemble, struct row_reader reader, double *scores,
                    size_t classes, struct error *error)
{
    size_t count = ensemble->view_count + ensemble->node_count;
    struct matrix repairs = ensemble->repairs;
    struct matrix *rows = allocate(count, sizeof *rows, error);
    bool ok = rows != NULL;
    reader.repairs = &repairs;
    for (size_t v = 0; ok && v < ensemble->view_count; v++) {
        ok = read_view(&rows[v], &ensemble->views[v], &reader, error);
    }
    row_reader_release(&reader);
    for (size_t n = 0; ok && n < ensemble->node_count; n++) {
        const struct ensemble_node *node = &ensemble->nodes[n];
        struct fitted fitted = parts_of(ensemble, node);
        ok =
            node->stage->apply(&fitted, &rows[node->input], &rows[ensemble->view_count + n], error);
    }
    ok = ok && blend_voices(ensemble, rows, scores, classes, error);
    for (size_t i = 0; rows && i < count; i++) {
        matrix_destroy(&rows[i]);
    }
    free(rows);
    return ok;
}

void ensemble_destroy(struct ensemble *ensemble)
{
    for (size_t i = 0; i < ensemble->array_count; i++) {
        matrix_destroy(&ensemble->arrays[i]);
    }
    free(ensemble->arrays);
    free(ensemble->nodes);
    matrix_destroy(&ensemble->repairs);
    string_list_destroy(&ensemble->texts);
    *ensemble = (struct ensemble){0};
}
