#include "analysis/learning/learner.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

bool learner_init(struct learner *learner, const struct chain *chain, struct training_set training,
                  struct error *error)
{
    size_t blind = 0;
    while (blind < chain->count && !chain->steps[blind].stage->uses_labels &&
           grid_size(&chain->steps[blind], 1) == 1) {
        blind++;
    }
    learner->rest = chain->steps + blind;
    learner->rest_count = chain->count - blind;
    bool ok =
        segment_fit(&learner->blind, chain->steps, blind, 0, &training, &learner->rows, error);
    learner->training = training;
    learner->training.rows = &learner->rows;
    return ok;
}

void learner_destroy(struct learner *learner)
{
    segment_destroy(&learner->blind);
    matrix_destroy(&learner->rows);
}

bool labelling_init(struct class_labelling *labelling, const int *labels, const size_t *rows,
                    size_t count, size_t class_count, struct error *error)
{
    *labelling = (struct class_labelling){
        .labels = allocate(count, sizeof(int), error),
        .sizes = allocate(class_count, sizeof(size_t), error),
        .renumbered = allocate(class_count, sizeof(int), error),
        .all = class_count,
    };
    if (!labelling->labels || !labelling->sizes || !labelling->renumbered) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        labelling->labels[i] = labels[rows ? rows[i] : i];
        labelling->sizes[labelling->labels[i]]++;
    }
    for (size_t k = 0; k < class_count; k++) {
        size_t size = labelling->sizes[k];
        labelling->renumbered[k] = size > 0 ? (int)labelling->present : -1;
        labelling->sizes[labelling->present] = size;
        labelling->present += size > 0;
    }
    for (size_t i = 0; i < count; i++) {
        labelling->labels[i] = labelling->renumbered[labelling->labels[i]];
    }
    return true;
}

struct training_set labelling_train(const struct class_labelling *labelling,
                                    const struct learner *learner)
{
    struct training_set training = learner->training;
    training.labels = labelling->labels;
    training.class_sizes = labelling->sizes;
    training.class_count = labelling->present;
    return training;
}

bool labelling_spread(const struct class_labelling *labelling, const struct matrix *present,
                      struct matrix *scores, struct error *error)
{
    bool ok = matrix_unset(scores, present->rows, labelling->all, error);
    for (size_t i = 0; ok && i < present->rows; i++) {
        const double *given = matrix_row(present, i);
        double *row = matrix_row(scores, i);
        double highest = given[0];
        double lowest = given[0];
        for (size_t k = 1; k < present->columns; k++) {
            highest = MAX(highest, given[k]);
            lowest = MIN(lowest, given[k]);
        }
        double absent = lowest - 1e-6 * (1 + fabs(lowest));
        double sum = 0;
        for (size_t k = 0; k < labelling->all; k++) {
            int at = labelling->renumbered[k];
            sum += row[k] = (at < 0 ? absent : given[at]) - highest;
        }
        double mean = sum / (double)labelling->all;
        for (size_t k = 0; k < labelling->all; k++) {
            row[k] = isfinite(mean) ? row[k] - mean : 0;
        }
    }
    return ok;
}

void labelling_destroy(struct class_labelling *labelling)
{
    free(labelling->labels);
    free(labelling->sizes);
    free(labelling->renumbered);
    *labelling = (struct class_labelling){0};
}

bool learner_fit(const struct learner *learner, const struct class_labelling *labelling,
                 size_t point, struct segment *model, struct error *error)
{
    struct training_set training = labelling_train(labelling, learner);
    size_t steps = labelling->present > 1 ? learner->rest_count : 0;
    return segment_fit(model, learner->rest, steps, point, &training, NULL, error);
}

bool learner_score(const struct segment *model, const struct class_labelling *labelling,
                   const struct matrix *rows, struct matrix *scores, struct error *error)
{
    struct matrix present;
    *scores = (struct matrix){0};
    bool ok = (labelling->present > 1 ? segment_apply(model, rows, &present, error)
                                      : matrix_zeros(&present, rows->rows, 1, error)) &&
              labelling_spread(labelling, &present, scores, error);
    matrix_destroy(&present);
    return ok;
}
