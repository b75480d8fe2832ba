#include "analysis/learning/tuning.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* Sums over held-out rows, each weighted by 1 ÷ the size of its class. */
struct tally {
    double hits, true_scores, squared_weights;
    double squared_scores, score_count; /* not weighted */
};

/* One labelling on one fold. */
struct exam {
    const struct class_labelling *labelling; /* of the rows that are fitted */
    const struct class_labelling *whole;     /* of all the lesson's rows */
    const int *truth;
    const struct partition *fold;
};

static bool mark(const struct exam *exam, const struct matrix *present, struct tally *tally,
                 struct error *error)
{
    struct matrix scores;
    bool ok = labelling_spread(exam->labelling, present, &scores, error);
    for (size_t i = 0; ok && i < scores.rows; i++) {
        const double *row = matrix_row(&scores, i);
        int label = exam->truth[exam->fold->test[i]];
        double weight = 1 / (double)exam->whole->sizes[exam->whole->renumbered[label]];
        tally->hits += vector_largest(row, scores.columns) == (size_t)label ? weight : 0;
        tally->true_scores += weight * row[label];
        tally->squared_weights += weight * weight;
    }
    if (ok) {
        size_t count = scores.rows * scores.columns;
        tally->squared_scores += vector_dot(scores.values, scores.values, count);
        tally->score_count += (double)count;
    }
    matrix_destroy(&scores);
    return ok;
}

/* Walks the grid depth first, so that a step is fitted once for all the values after it. */
static bool search(const struct exam *exam, const struct chain_step *steps, size_t count,
                   struct training_set training, const struct matrix *held_out,
                   struct tally *tallies, struct error *error)
{
    if (count == 0) {
        return mark(exam, held_out, tallies, error);
    }
    size_t points = grid_size(steps, 1);
    size_t stride = grid_size(steps + 1, count - 1);
    bool ok = true;
    for (size_t point = 0; ok && point < points; point++) {
        struct segment segment;
        struct training_set next = training;
        struct matrix fitted_rows = {0};
        struct matrix held_rows = {0};
        ok = segment_fit(&segment, steps, 1, point, &next, count > 1 ? &fitted_rows : NULL, error);
        next.rows = &fitted_rows;
        ok = ok && segment_apply(&segment, held_out, &held_rows, error) &&
             search(exam, steps + 1, count - 1, next, &held_rows, tallies + point * stride, error);
        matrix_destroy(&held_rows);
        matrix_destroy(&fitted_rows);
        segment_destroy(&segment);
    }
    return ok;
}

static bool examine(const struct learner *learner, const struct lesson *lesson, const int *truth,
                    const struct partition *fold, const struct matrix *held_out,
                    struct tally *tallies, struct error *error)
{
    struct class_labelling labelling = {0};
    struct class_labelling whole = {0};
    struct exam exam = {&labelling, &whole, truth, fold};
    size_t classes = lesson->class_count;
    bool ok = labelling_init(&labelling, truth, fold->train, fold->train_count, classes, error) &&
              labelling_init(&whole, truth, NULL, lesson->training.rows->rows, classes, error) &&
              (labelling.present < 2 ||
               search(&exam, learner->rest, learner->rest_count,
                      labelling_train(&labelling, learner), held_out, tallies, error));
    labelling_destroy(&labelling);
    labelling_destroy(&whole);
    return ok;
}

/* Every labelling takes its turn on one fold, whose rows thus stay in the processor's cache. */
static bool run_fold(const struct chain *chain, const struct lesson *lesson,
                     const struct partition *fold, struct tally *tallies, struct error *error)
{
    const struct matrix *all = lesson->training.rows;
    struct matrix rows = {0};
    struct matrix held_out = {0};
    struct matrix projected = {0};
    struct learner learner = {0};
    struct training_set training = lesson->training;
    training.rows = &rows;
    training.early_stopping = NULL;
    training.progress_share = 0;
    bool ok = matrix_pick_rows(&rows, all, fold->train, fold->train_count, error) &&
              matrix_pick_rows(&held_out, all, fold->test, fold->test_count, error) &&
              learner_init(&learner, chain, training, error) &&
              segment_apply(&learner.blind, &held_out, &projected, error);
    size_t points = grid_size(chain->steps, chain->count);
    for (size_t i = 0; ok && i < lesson->labelling_count; i++) {
        ok = examine(&learner, lesson, lesson->labellings + i * all->rows, fold, &projected,
                     tallies + i * points, error);
    }
    learner_destroy(&learner);
    matrix_destroy(&projected);
    matrix_destroy(&held_out);
    matrix_destroy(&rows);
    return ok;
}

static struct tuning conclude(const struct tally *tallies, size_t points)
{
    struct tuning tuning = {.spread = 1};
    for (size_t point = 1; point < points; point++) {
        if (tallies[point].hits > tallies[tuning.point].hits + 1e-12) {
            tuning.point = point;
        }
    }
    const struct tally *best = &tallies[tuning.point];
    if (best->squared_scores > 0 && isfinite(best->squared_scores)) {
        tuning.spread = sqrt(best->squared_scores / best->score_count);
        tuning.evidence = best->true_scores / (tuning.spread * sqrt(best->squared_weights));
    }
    return tuning;
}

bool tune(const struct chain *chain, const struct lesson *lesson, struct tuning *results,
          struct error *error)
{
    size_t points = grid_size(chain->steps, chain->count);
    struct tally *tallies = allocate(lesson->labelling_count * points, sizeof *tallies, error);
    bool ok = tallies != NULL;
    for (size_t i = 0; ok && i < lesson->fold_count; i++) {
        const struct partition *fold = &lesson->folds[i];
        ok = fold->train_count < 2 || run_fold(chain, lesson, fold, tallies, error);
    }
    for (size_t i = 0; ok && i < lesson->labelling_count; i++) {
        results[i] = conclude(tallies + i * points, points);
    }
    free(tallies);
    return ok;
}
