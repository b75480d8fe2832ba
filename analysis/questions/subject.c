#include "analysis/questions/subject.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/evaluation/pipeline_spec.h"
#include "analysis/evaluation/trainer.h"
#include "base/memory.h"

enum { MINOR_PERMUTATIONS = 200 };

bool subject_survey(struct subject *subject, struct error *error)
{
    const char *task = subject->request->training.task;
    const struct dataset *dataset = subject->dataset;
    struct trial_filter as_recorded = subject->request->filter;
    as_recorded.keep_rejected = true;
    struct trial_set *trials = &subject->trials;
    struct trial_order *trial_order = &subject->trial_order;
    return task_select(trials, task, dataset, &as_recorded, error) &&
           trial_order_build(trial_order, dataset, trials,
                             task_find(task, error)->kind == TASK_PHASES, error) &&
           trial_order_drop_rejected(trial_order, trials, error) &&
           folds_make(&subject->folds, trial_order, dataset, trials, (struct fold_request){0},
                      error) &&
           shuffles_init(&subject->shuffles, trial_order, &subject->folds, error) &&
           confounds_find(&subject->confounds, &subject->shuffles, &subject->folds, &trials->labels,
                          error);
}

static bool shuffles_by_default(const struct train_request *request, size_t trials)
{
    struct pipeline_spec *spec = pipeline_spec_make(request, false, &(struct error){0});
    bool shuffles = spec && request->permutations == 0 && trials <= spec->quick_up_to;
    free(spec);
    return shuffles;
}

static struct train_request varied_request(const struct subject *subject,
                                           const struct variation *variation)
{
    struct train_request request = subject->request->training;
    if (variation->recipe) {
        request = (struct train_request){.recipe = variation->recipe,
                                         .task = request.task,
                                         .split = request.split,
                                         .folds = request.folds,
                                         .permutations = request.permutations,
                                         .seed = request.seed,
                                         .threads = request.threads};
    }
    if (variation->split != SPLIT_AUTO) {
        request.split = variation->split;
        request.folds = (int)variation->folds;
    }
    if (variation->is_minor && shuffles_by_default(&request, subject->trials.count)) {
        request.permutations = MINOR_PERMUTATIONS;
    }
    request.training_share = variation->training_share;
    return request;
}

/* Score 0 is the headline, and the rest are the table's cells. */
static struct score *score_at(struct readout *readout, size_t index)
{
    size_t cells = readout->table.features.count * readout->table.classifiers.count;
    return index == 0 ? &readout->score : index <= cells ? &readout->table.cells[index - 1] : NULL;
}

static bool beat_every_shuffle(const struct readout *readout, const struct score *score)
{
    return readout->test == TEST_PERMUTATION &&
           score->p_value * (double)(readout->null_count + 1) < 1.5;
}

/* Shuffles cannot give a p-value below one in their number, which a correction for many looks would
 * swallow however strong the effect. Below that floor the cautious binomial test takes over. */
static bool look_below_floor(struct readout *readout, const struct dataset *dataset,
                             const struct trial_filter *filter, struct train_request request,
                             struct progress *progress, struct error *error)
{
    bool at_floor = false;
    for (size_t i = 0; score_at(readout, i); i++) {
        at_floor |= beat_every_shuffle(readout, score_at(readout, i));
    }
    struct readout cautious = {0};
    request.permutations = NO_PERMUTATIONS;
    bool ok = !at_floor || train(&cautious, dataset, filter, &request, progress, error);
    for (size_t i = 0; ok && at_floor && score_at(&cautious, i); i++) {
        struct score *score = score_at(readout, i);
        if (score && beat_every_shuffle(readout, score)) {
            score->p_value = fmin(score->p_value, score_at(&cautious, i)->p_value);
        }
    }
    readout_destroy(&cautious);
    return ok;
}

const struct readout *subject_train(struct subject *subject, const struct variation *variation,
                                    struct readout *own, struct error *error)
{
    struct readout *readout = variation ? own : &subject->usual;
    if (!variation && readout->trials > 0) {
        return readout;
    }
    struct variation asked = variation ? *variation : (struct variation){0};
    struct train_request request = varied_request(subject, &asked);
    const struct dataset *dataset = asked.dataset ? asked.dataset : subject->dataset;
    const struct trial_filter *filter = asked.filter ? asked.filter : &subject->request->filter;
    if (train(readout, dataset, filter, &request, subject->progress, error) &&
        look_below_floor(readout, dataset, filter, request, subject->progress, error)) {
        return readout;
    }
    readout_destroy(readout);
    return NULL;
}

void trials_seconds(const struct trial_set *trials, const struct dataset *dataset, double *shortest,
                    double *mean)
{
    *shortest = INFINITY;
    *mean = 0;
    for (const struct trial *trial = trials->trials; trial < trials->trials + trials->count;
         trial++) {
        double seconds = (double)trial->span.length / dataset->recordings[trial->recording].rate;
        *shortest = MIN(*shortest, seconds);
        *mean += seconds / (double)trials->count;
    }
}

void subject_destroy(struct subject *subject)
{
    readout_destroy(&subject->usual);
    shuffles_destroy(&subject->shuffles);
    folds_destroy(&subject->folds);
    trial_order_destroy(&subject->trial_order);
    trial_set_destroy(&subject->trials);
}
