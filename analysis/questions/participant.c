#include "analysis/questions/participant.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/evaluation/pipeline_spec.h"
#include "analysis/evaluation/trainer.h"
#include "base/memory.h"

enum { MINOR_PERMUTATIONS = 200 };

bool participant_select_trials(struct participant_trials *participant, struct error *error)
{
    const char *task = participant->request->training.task;
    const struct dataset *dataset = participant->dataset;
    struct trial_filter as_recorded = participant->request->filter;
    as_recorded.keep_rejected = true;
    struct trial_set *trials = &participant->trials;
    struct trial_order *trial_order = &participant->trial_order;
    return task_select(trials, task, dataset, &as_recorded, error) &&
           trial_order_build(trial_order, dataset, trials,
                             (struct order_request){task_find(task, error)->kind == TASK_PHASES},
                             error) &&
           trial_order_drop_rejected(trial_order, trials, error) &&
           folds_make(&participant->folds, trial_order, dataset, trials, (struct fold_request){0},
                      error) &&
           shuffles_init(&participant->shuffles, trial_order, &participant->folds, error) &&
           confounds_find(&participant->confounds, &participant->shuffles, &participant->folds,
                          &trials->labels, error);
}

static bool shuffles_by_default(const struct train_request *request, size_t trials)
{
    struct pipeline_spec *spec = pipeline_spec_make(request, false, &(struct error){0});
    bool shuffles = spec && request->permutations == 0 && trials <= spec->quick_up_to;
    free(spec);
    return shuffles;
}

static struct train_request varied_request(const struct participant_trials *participant,
                                           const struct variation *variation)
{
    struct train_request request = participant->request->training;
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
    if (variation->is_minor && shuffles_by_default(&request, participant->trials.count)) {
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

/* Shuffles cannot give a p-value below one in their number, which a correction for many tests would
 * cancel however strong the effect. So a score that beat every shuffle takes the binomial test's
 * p-value, if that is smaller. */
static bool refine_smallest_p_values(struct readout *readout, const struct dataset *dataset,
                                     const struct trial_filter *filter,
                                     struct train_request request, struct progress *progress,
                                     struct error *error)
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

const struct readout *participant_train(struct participant_trials *participant,
                                        const struct variation *variation, struct readout *own,
                                        struct error *error)
{
    struct readout *readout = variation ? own : &participant->usual;
    if (!variation && readout->trials > 0) {
        return readout;
    }
    struct variation asked = variation ? *variation : (struct variation){0};
    struct train_request request = varied_request(participant, &asked);
    const struct dataset *dataset = asked.dataset ? asked.dataset : participant->dataset;
    const struct trial_filter *filter = asked.filter ? asked.filter : &participant->request->filter;
    if (train(readout, dataset, filter, &request, participant->progress, error) &&
        refine_smallest_p_values(readout, dataset, filter, request, participant->progress, error)) {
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

void participant_destroy(struct participant_trials *participant)
{
    readout_destroy(&participant->usual);
    shuffles_destroy(&participant->shuffles);
    folds_destroy(&participant->folds);
    trial_order_destroy(&participant->trial_order);
    trial_set_destroy(&participant->trials);
}
