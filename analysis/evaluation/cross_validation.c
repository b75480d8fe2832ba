#include "analysis/evaluation/cross_validation.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/evaluation/blend.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/workers.h"

/* Scores are added as integers, so that the order in which threads finish cannot matter. */
static const double fixed_point_unit = 1 << 28;

/* Each job repeats the label-blind fitting, which must be worth it. */
enum { FEWEST_LABELLINGS_A_JOB = 8, JOBS_A_THREAD = 4 };

struct batch {
    const struct cross_validation *setup;
    const int *labellings;
    struct predictions *predictions;
    size_t parts;                   /* into which the labellings are cut */
    _Atomic int64_t *sums;          /* [(labelling × rows + row) × classes + class] */
    _Atomic uint64_t *fingerprints; /* by fold */
    atomic_size_t heads_done;
};

/* One branch on one fold, for some of the labellings. */
struct job {
    struct batch *batch;
    size_t fold_index, pipeline, first_labelling;
    const struct fold *fold;
    struct lesson lesson;
    struct matrix test_rows;
};

static void record_scores(const struct job *job, size_t labelling, const struct tuning *tuning,
                          const struct matrix *scores)
{
    const struct batch *batch = job->batch;
    const struct predictions *predictions = batch->predictions;
    size_t classes = scores->columns;
    enum blend blend = blend_of(predictions->pipelines, batch->setup->weighs);
    struct blend_say say = say_of(tuning);
    for (size_t i = 0; i < scores->rows; i++) {
        const double *row = matrix_row(scores, i);
        size_t at = labelling * predictions->rows + job->fold->trials.test[i];
        size_t winner = batch->setup->weighs ? 0 : vector_largest(row, classes);
        if (predictions->separate) {
            size_t start = job->pipeline * predictions->labellings * predictions->rows;
            predictions->separate[start + at] = (int)winner;
        }
        if (blend == BLEND_ALONE && labelling == 0) {
            vector_add(matrix_row(&predictions->scores, at), 1, row, classes);
        }
        for (size_t k = 0; k < classes; k++) {
            double share = blend == BLEND_ALONE ? (k == winner) * (1 + log1p(fabs(row[k])))
                                                : blend_share(blend, say, row, classes, k, winner);
            batch->sums[at * classes + k] += (int64_t)(share * fixed_point_unit);
        }
    }
}

static void record_fit(const struct job *job, const struct learner *learner,
                       const struct segment *model, const struct tuning *tuning)
{
    struct predictions *predictions = job->batch->predictions;
    double weight = say_of(tuning).weight;
    predictions->weights[job->fold_index * predictions->pipelines + job->pipeline] = weight;
    size_t last = model->count - 1;
    if (model->count > 0 && model->steps[last].stage->describe_choice) {
        model->steps[last].stage->describe_choice(
            &model->fitted[last],
            &predictions->choices[job->fold_index * predictions->pipelines + job->pipeline]);
    }
    job->batch->fingerprints[job->fold_index] +=
        segment_fingerprint(&learner->blind) + segment_fingerprint(model) + tuning->point +
        (uint64_t)(weight * fixed_point_unit) + (uint64_t)(fmin(tuning->spread, 1e9) * 1e9);
}

static bool fit_and_score(const struct job *job, const struct learner *learner, size_t index,
                          const struct tuning *tuning, const struct matrix *test_rows,
                          struct error *error)
{
    const struct lesson *lesson = &job->lesson;
    size_t rows = lesson->training.rows->rows;
    struct class_labelling labelling;
    struct segment model = {0};
    struct matrix scores = {0};
    bool ok = labelling_init(&labelling, lesson->labellings + index * rows, NULL, rows,
                             lesson->class_count, error) &&
              learner_fit(learner, &labelling, tuning->point, &model, error) &&
              learner_score(&model, &labelling, test_rows, &scores, error);
    if (ok) {
        record_scores(job, job->first_labelling + index, tuning, &scores);
    }
    if (ok && job->first_labelling + index == 0) {
        record_fit(job, learner, &model, tuning);
    }
    matrix_destroy(&scores);
    segment_destroy(&model);
    labelling_destroy(&labelling);
    return ok;
}

static bool run_head(const struct job *job, const struct chain *chain, struct error *error)
{
    struct batch *batch = job->batch;
    const struct cross_validation *setup = batch->setup;
    struct lesson lesson = job->lesson;
    if (setup->weighs || grid_size(chain->steps, chain->count) > 1) {
        lesson.folds = job->fold->inner;
        lesson.fold_count = job->fold->inner_count;
    }
    struct learner learner = {0};
    struct matrix test_rows = {0};
    struct tuning *tunings = allocate(lesson.labelling_count, sizeof *tunings, error);
    bool ok = tunings && tune(chain, &lesson, tunings, error) &&
              learner_init(&learner, chain, lesson.training, error) &&
              segment_apply(&learner.blind, &job->test_rows, &test_rows, error);
    for (size_t i = 0; ok && i < lesson.labelling_count; i++) {
        ok = fit_and_score(job, &learner, i, &tunings[i], &test_rows, error);
    }
    matrix_destroy(&test_rows);
    learner_destroy(&learner);
    free(tunings);
    size_t heads = batch->parts * setup->folds->count * batch->predictions->pipelines;
    progress_report(setup->progress, setup->stage, (double)++batch->heads_done / (double)heads);
    return ok;
}

/* Hands the rows over unless `output` has its own. */
static void settle(struct matrix *output, struct matrix *rows)
{
    if (output->borrowed) {
        *output = *rows;
    } else {
        matrix_destroy(rows);
    }
}

/* Fits the trunk, and makes the training and test rows that come out of it. */
static bool run_trunk(struct job *job, const struct chain *trunk, const struct feature_matrix *all,
                      struct matrix *training_rows, struct error *error)
{
    const struct partition *trials = &job->fold->trials;
    struct matrix rows;
    struct segment fitted = {0};
    struct training_set training = job->lesson.training;
    training.rows = &rows;
    bool ok = matrix_from_features(&rows, all, trials->train, trials->train_count, error) &&
              segment_fit(&fitted, trunk->steps, trunk->count, 0, &training, training_rows, error);
    settle(training_rows, &rows);
    if (ok) {
        ok = matrix_from_features(&rows, all, trials->test, trials->test_count, error) &&
             segment_apply(&fitted, &rows, &job->test_rows, error);
        settle(&job->test_rows, &rows);
    }
    if (ok && job->first_labelling == 0) {
        job->batch->fingerprints[job->fold_index] += segment_fingerprint(&fitted);
    }
    segment_destroy(&fitted);
    return ok;
}

static int *copy_training_labels(const struct job *job, struct error *error)
{
    const struct partition *trials = &job->fold->trials;
    int *labels = allocate(job->lesson.labelling_count * trials->train_count, sizeof(int), error);
    for (size_t i = 0; labels && i < job->lesson.labelling_count; i++) {
        const int *all =
            job->batch->labellings + (job->first_labelling + i) * job->batch->predictions->rows;
        for (size_t row = 0; row < trials->train_count; row++) {
            labels[i * trials->train_count + row] = all[trials->train[row]];
        }
    }
    return labels;
}

static bool run_job(void *context, size_t index, int worker, struct error *error)
{
    (void)worker;
    struct batch *batch = context;
    const struct cross_validation *setup = batch->setup;
    size_t part = index % batch->parts;
    size_t fold = index / batch->parts % setup->folds->count;
    size_t branch = index / batch->parts / setup->folds->count;
    size_t first = part * batch->predictions->labellings / batch->parts;
    size_t end = (part + 1) * batch->predictions->labellings / batch->parts;
    struct random random = random_seeded(~setup->seed, fold);
    struct matrix rows = {0};
    struct job job = {batch, fold, 0, first, &setup->folds->items[fold]};
    job.lesson = (struct lesson){
        .training = {&rows, setup->rows[branch].blocks, .seed = random_bits(&random),
                     .progress = setup->progress, .layout = &setup->rows[branch].layout},
        .labelling_count = end - first,
        .class_count = setup->class_count,
    };
    if (job.fold->inner_count > 0) {
        job.lesson.training.early_stopping = &job.fold->inner[job.fold->inner_count - 1];
    }
    job.lesson.training.progress_share =
        1 / (double)(batch->parts * setup->folds->count * batch->predictions->pipelines *
                     job.lesson.labelling_count);
    for (size_t b = 0; b < branch; b++) {
        job.pipeline += setup->branches[b].head_count;
    }
    int *labels = copy_training_labels(&job, error);
    job.lesson.labellings = labels;
    bool ok = labels && run_trunk(&job, &setup->branches[branch].trunk, &setup->rows[branch].matrix,
                                  &rows, error);
    for (size_t h = 0; ok && h < setup->branches[branch].head_count; h++, job.pipeline++) {
        ok = run_head(&job, &setup->branches[branch].heads[h].chain, error);
    }
    matrix_destroy(&job.test_rows);
    matrix_destroy(&rows);
    free(labels);
    return ok;
}

static bool predictions_init(struct predictions *predictions, const struct cross_validation *setup,
                             size_t labellings, struct error *error)
{
    size_t rows = setup->rows[0].matrix.rows;
    size_t pipelines = 0;
    for (size_t b = 0; b < setup->branch_count; b++) {
        pipelines += setup->branches[b].head_count;
    }
    bool is_table = pipelines > 1 && !setup->weighs;
    *predictions = (struct predictions){
        rows,
        labellings,
        pipelines,
        .combined = allocate(labellings * rows, sizeof(int), error),
        .confidence = allocate(labellings * rows, sizeof(double), error),
        .separate = is_table ? allocate(pipelines * labellings * rows, sizeof(int), error) : NULL,
        .weights = allocate(setup->folds->count * pipelines, sizeof(double), error),
        .choices = allocate(setup->folds->count * pipelines, sizeof(struct sweep_choice), error),
        .fingerprints = allocate(setup->folds->count, sizeof(uint64_t), error),
    };
    return predictions->combined && predictions->confidence &&
           (predictions->separate || !is_table) && predictions->weights && predictions->choices &&
           predictions->fingerprints &&
           matrix_zeros(&predictions->scores, rows, setup->class_count, error);
}

static void collect_scores(const struct batch *batch, size_t fold)
{
    struct predictions *predictions = batch->predictions;
    const struct partition *trials = &batch->setup->folds->items[fold].trials;
    enum blend blend = blend_of(predictions->pipelines, batch->setup->weighs);
    size_t classes = batch->setup->class_count;
    double total = 0;
    for (size_t i = 0; i < predictions->pipelines; i++) {
        total += blend_weight(blend, predictions->weights[fold * predictions->pipelines + i]);
    }
    for (size_t i = 0; blend != BLEND_ALONE && i < trials->test_count * classes; i++) {
        size_t at = trials->test[i / classes] * classes + i % classes;
        predictions->scores.values[at] = (double)batch->sums[at] / (fixed_point_unit * total);
    }
}

static void collect(const struct batch *batch)
{
    struct predictions *predictions = batch->predictions;
    size_t classes = batch->setup->class_count;
    for (size_t at = 0; at < predictions->labellings * predictions->rows; at++) {
        const _Atomic int64_t *sums = batch->sums + at * classes;
        size_t winner = 0;
        for (size_t k = 1; k < classes; k++) {
            winner = sums[k] > sums[winner] ? k : winner;
        }
        predictions->combined[at] = (int)winner;
        predictions->confidence[at] = (double)sums[winner] / fixed_point_unit;
    }
    for (size_t fold = 0; fold < batch->setup->folds->count; fold++) {
        predictions->fingerprints[fold] = batch->fingerprints[fold];
        collect_scores(batch, fold);
    }
}

bool cross_validate(const struct cross_validation *setup, const int *labellings, size_t count,
                    struct predictions *predictions, struct error *error)
{
    if (!predictions_init(predictions, setup, count, error)) {
        return false;
    }
    size_t jobs = setup->branch_count * setup->folds->count;
    size_t wanted = JOBS_A_THREAD * (size_t)workers_count(setup->threads);
    struct batch batch = {
        setup,
        labellings,
        predictions,
        .parts =
            CLAMP((wanted + jobs - 1) / MAX(jobs, 1), 1, MAX(count / FEWEST_LABELLINGS_A_JOB, 1)),
        .sums = allocate(count * predictions->rows * setup->class_count, sizeof(int64_t), error),
        .fingerprints = allocate(setup->folds->count, sizeof(uint64_t), error),
    };
    progress_report(setup->progress, setup->stage, 0);
    bool ok = batch.sums && batch.fingerprints &&
              workers_run(setup->threads, jobs * batch.parts, run_job, &batch, error);
    if (ok) {
        collect(&batch);
    }
    free(batch.sums);
    free(batch.fingerprints);
    return ok;
}

void predictions_destroy(struct predictions *predictions)
{
    free(predictions->combined);
    free(predictions->confidence);
    free(predictions->separate);
    free(predictions->weights);
    free(predictions->choices);
    free(predictions->fingerprints);
    matrix_destroy(&predictions->scores);
    *predictions = (struct predictions){0};
}
