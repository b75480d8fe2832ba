/* The k nearest neighbours by Euclidean distance. Their order needs no labels, so one search serves
 * every k and every shuffle. */
#include <stdlib.h>

#include "analysis/models/classifier.h"
#include "analysis/models/ranking.h"
#include "base/memory.h"

enum { EXAMPLES, LESS_HALF_SQUARES };
enum { LABELS, CLASS_WEIGHTS, NEIGHBOURS };

static bool remember_rows(const struct training *training, struct fitted *fitted,
                          struct matrix *output, struct error *error)
{
    const struct matrix *rows = training->rows;
    if (!matrix_copy(&fitted->parts[EXAMPLES], rows, error) ||
        !matrix_zeros(&fitted->parts[LESS_HALF_SQUARES], 1, rows->rows, error)) {
        return false;
    }
    for (size_t i = 0; i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        fitted->parts[LESS_HALF_SQUARES].values[i] = -vector_dot(row, row, rows->columns) / 2;
    }
    /* The vote never looks at the training rows' own neighbours. */
    return matrix_zeros(output, rows->rows, 0, error);
}

/* Gives the positions of the training rows, nearest first: the largest x · t - |t|² / 2. */
static bool order_neighbours(const struct fitted *fitted, const struct matrix *rows,
                             struct matrix *output, struct error *error)
{
    size_t count = fitted->parts[EXAMPLES].rows;
    struct ranked *items = allocate(2 * count, sizeof *items, error);
    bool ok = items && apply_affine(fitted, rows, output, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        double *row = matrix_row(output, i);
        for (size_t j = 0; j < count; j++) {
            items[j] = (struct ranked){-row[j], (uint32_t)j};
        }
        const struct ranked *sorted = ranking_sort(items, count);
        for (size_t j = 0; j < count; j++) {
            row[j] = sorted[j].position;
        }
    }
    free(items);
    return ok;
}

static bool remember_labels(const struct training *training, struct fitted *fitted,
                            struct matrix *output, struct error *error)
{
    (void)output;
    struct matrix *parts = fitted->parts;
    size_t count = training->rows->rows;
    if (!matrix_zeros(&parts[LABELS], 1, count, error) ||
        !matrix_zeros(&parts[CLASS_WEIGHTS], 1, training->class_count, error) ||
        !matrix_zeros(&parts[NEIGHBOURS], 1, 1, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        parts[LABELS].values[i] = training->labels[i];
    }
    for (size_t k = 0; k < training->class_count; k++) {
        parts[CLASS_WEIGHTS].values[k] = class_weight(training, (int)k);
    }
    parts[NEIGHBOURS].values[0] = MIN(training->values[0], (double)count);
    return true;
}

static bool vote(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                 struct error *error)
{
    const struct matrix *parts = fitted->parts;
    size_t neighbours = (size_t)parts[NEIGHBOURS].values[0];
    bool ok = matrix_zeros(output, rows->rows, parts[CLASS_WEIGHTS].columns, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        for (size_t j = 0; j < neighbours; j++) {
            int label = (int)parts[LABELS].values[(int)matrix_row(rows, i)[j]];
            matrix_row(output, i)[label] += parts[CLASS_WEIGHTS].values[label];
        }
    }
    return ok;
}

static const struct stage neighbours_stage = {.fit = remember_rows, .apply = order_neighbours};

static const struct stage vote_stage = {
    .uses_labels = true,
    .parameters = {{"k", 5, 1, 1e5, true}},
    .fit = remember_labels,
    .apply = vote,
};

const struct classifier knn_classifier = {
    .name = "knn",
    .summary = "A vote of the k nearest training trials",
    .stages = {&neighbours_stage, &vote_stage},
    .quick_up_to = SIZE_MAX,
};
