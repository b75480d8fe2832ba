#include "session/estimator.h"

#include "analysis/model/model_training.h"
#include "base/os/clock.h"
#include "base/os/threads.h"
#include "base/text.h"

/* For the round's last samples to reach the journal. */
static const tick_t journal_lag = 500 * TICK_MILLISECOND;

static bool estimate(void *context, struct progress *progress, struct error *error)
{
    struct estimator *estimator = context;
    const struct train_request request = {.permutations = NO_PERMUTATIONS, .threads = 1};
    struct dataset dataset = {0};
    struct readout readout = {0};
    thread_give_way();
    tick_sleep_until(tick_now() + journal_lag);
    bool ok = export_dataset(estimator->folder, &dataset, error) &&
              model_train(NULL, &readout, &dataset, NULL, &(struct trial_filter){0}, &request,
                          progress, error) &&
              readout.score.verdict != VERDICT_CONFOUNDED;
    estimator->result = readout.score;
    readout_destroy(&readout);
    dataset_destroy(&dataset);
    return ok;
}

void estimator_follow(struct estimator *estimator, const struct run *run)
{
    const struct session *session = run->session;
    /* A round that cannot be scored only leaves a gap: the readout will say why. */
    if (job_collect(&estimator->job, false) && estimator->job.ok &&
        estimator->count < ESTIMATES_MAX) {
        estimator->estimates[estimator->count++] = estimator->result;
    }
    size_t trials = run_session_trials(run);
    size_t rounds = trials / session->paradigm.prompt_count;
    if (!estimator->job.active && rounds >= FIRST_ESTIMATED_ROUND &&
        rounds > estimator->rounds_tried && trials < session->plan.count) {
        estimator->rounds_tried = rounds;
        text_copy(estimator->folder, sizeof estimator->folder, session->folder);
        job_start(&estimator->job, estimate, estimator);
    }
}

void estimator_reset(struct estimator *estimator)
{
    estimator->job.progress.cancel_requested = true;
    job_collect(&estimator->job, true);
    estimator->count = estimator->rounds_tried = 0;
}
