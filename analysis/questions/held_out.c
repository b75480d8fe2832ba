/* Whether a model holds on a run, a session or a participant that it has never seen. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/statistics.h"
#include "analysis/evaluation/tasks.h"
#include "analysis/preprocessing/epoch_cutter.h"
#include "analysis/questions/answers.h"
#include "analysis/questions/questions.h"
#include "analysis/questions/tabulate.h"
#include "base/memory.h"
#include "eeg/provenance.h"

/* A fold cannot be shuffled alone, so it gets the cautious binomial test, on its share of the
 * design. */
static bool keep_folds(struct scoreboard *board, const struct readout *readout, struct error *error)
{
    static const char prefix[] = "participant ";
    bool ok = true;
    for (size_t i = 0; ok && i < readout->fold_count; i++) {
        const struct fold_result *fold = &readout->folds[i];
        double trials = readout->score.design_trials / CROSS_VALIDATION_INFLATION *
                        (double)fold->test_trials / (double)readout->trials;
        struct look look = {.trials = fold->test_trials, .chance = readout->chance};
        look.score.balanced_accuracy = fold->balanced_accuracy;
        look.score.interval_trials = trials;
        look.score.p_value = binomial_tail(fold->balanced_accuracy * trials, trials, look.chance);
        size_t skipped = text_starts_with(fold->held_out, prefix) ? strlen(prefix) : 0;
        ok = scoreboard_add(board, fold->held_out + skipped, "", look, error);
    }
    return ok;
}

static bool hold_out(struct inquiry *inquiry, struct subject *subject,
                     const struct variation *variation, struct error *error)
{
    struct readout own = {0};
    const struct readout *readout = subject_train(subject, variation, &own, error);
    bool ok =
        inquiry_record(inquiry, subject, inquiry->finding.value_label, 0, readout, error) &&
        (!readout || inquiry->held_out.count > 0 || keep_folds(&inquiry->held_out, readout, error));
    readout_destroy(&own);
    return ok;
}

bool runs_gather(struct inquiry *inquiry, struct subject *subject, struct error *error)
{
    const struct trial_order *trial_order = &subject->trial_order;
    size_t runs = (size_t)trial_order->places[trial_order->count - 1].run + 1;
    return runs > 1 ? hold_out(inquiry, subject,
                               &(struct variation){.split = SPLIT_RUNS, .folds = runs}, error)
                    : scoreboard_remark(&inquiry->board, subject->name,
                                        "The trials come from one run. Give two or more, each in a "
                                        "file of its own.",
                                        error);
}

/* The trainer keeps participants apart, so each session is handed to it as one. */
bool sessions_gather(struct inquiry *inquiry, struct subject *subject, struct error *error)
{
    const struct dataset *dataset = subject->dataset;
    struct dataset view = {allocate(dataset->count, sizeof *view.recordings, error),
                           dataset->count};
    struct string_list sessions = {0};
    bool ok = view.recordings != NULL;
    for (size_t r = 0; ok && r < view.count; r++) {
        view.recordings[r] = dataset->recordings[r];
        recording_session(view.recordings[r].participant, &dataset->recordings[r]);
    }
    for (size_t i = 0; ok && i < subject->trials.count; i++) {
        const char *session = view.recordings[subject->trials.trials[i].recording].participant;
        ok = string_list_intern(&sessions, session, error) >= 0;
    }
    const struct variation by_session = {&view, .split = SPLIT_PARTICIPANTS,
                                         .folds = sessions.count};
    ok = ok && (sessions.count > 1
                    ? hold_out(inquiry, subject, &by_session, error)
                    : scoreboard_remark(&inquiry->board, subject->name,
                                        "The trials come from one session. Give two or more, each "
                                        "in a folder of its own.",
                                        error));
    string_list_destroy(&sessions);
    free(view.recordings);
    return ok;
}

static bool shares_a_channel(const struct dataset *pool, const struct recording *recording)
{
    for (size_t c = 0; c < recording->channel_count; c++) {
        size_t r = 0;
        while (r < pool->count &&
               recording_find_channel(&pool->recordings[r], recording->channels[c].name) >= 0) {
            r++;
        }
        if (r == pool->count) {
            return true;
        }
    }
    return false;
}

/* Narrows the shared labels to the subject's, unless that would leave nothing to tell apart. */
static bool share_labels(struct inquiry *inquiry, const struct string_list *own, bool *shares,
                         struct error *error)
{
    struct string_list *shared = &inquiry->shared_labels;
    struct string_list both = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < own->count; i++) {
        ok = (shared->count > 0 && string_list_find(shared, own->items[i]) < 0) ||
             string_list_add(&both, error, "%s", own->items[i]);
    }
    *shares = ok && both.count >= 2;
    if (*shares) {
        inquiry->labels_differ |= both.count < MAX(own->count, shared->count);
        string_list_destroy(shared);
        *shared = both;
    } else {
        string_list_destroy(&both);
    }
    return ok;
}

bool transfer_gather(struct inquiry *inquiry, struct subject *subject, struct error *error)
{
    const struct trial_set *trials = &subject->trials;
    const struct recording *recordings = subject->dataset->recordings;
    bool shares = shares_a_channel(&inquiry->pool, &recordings[trials->trials[0].recording]);
    bool ok = !shares || share_labels(inquiry, &trials->labels, &shares, error);
    ok =
        ok && scoreboard_remark(&inquiry->board, subject->name,
                                shares ? ""
                                       : "Left out, for want of a channel and two labels in common "
                                         "with the participants before.",
                                error);
    for (size_t i = 0; ok && shares && i < trials->count; i = trials_recording_end(trials, i)) {
        struct recording copy = {0};
        ok = recording_copy(&copy, &recordings[trials->trials[i].recording], error);
        text_copy(copy.participant, sizeof copy.participant, subject->name);
        ok = ok && dataset_take(&inquiry->pool, &copy, error);
        recording_destroy(&copy);
    }
    return ok;
}

/* The whole has the permutation test, which alone allows for labels that are spread unevenly. So no
 * part is called above chance unless the whole is. */
static bool tabulate_folds(struct inquiry *inquiry, struct error *error)
{
    struct finding *finding = &inquiry->finding;
    const struct scoreboard *folds = &inquiry->held_out;
    const struct look *whole = inquiry->board.looks;
    bool ok = string_list_add(&finding->columns, error, "%s", finding->value_label);
    for (size_t i = 0; ok && i <= folds->count; i++) {
        bool is_whole = i == folds->count;
        struct look look = is_whole ? *whole : folds->looks[i];
        size_t looks = is_whole ? 1 : folds->count;
        look.score.p_value = fmax(look.score.p_value, whole->score.p_value / (double)looks);
        struct finding_row *row = finding_add_row(
            finding, is_whole ? "All" : folds->participants.items[look.participant], error);
        if ((ok = row != NULL)) {
            row->trials = look.trials;
            row->is_summary = is_whole;
            *finding_estimate(finding, i, 0) = look_corrected(&look, looks);
        }
    }
    return ok;
}

static bool conclude_held_out(struct inquiry *inquiry, const char *noun, const char *nouns,
                              struct error *error)
{
    struct finding *finding = &inquiry->finding;
    size_t scored = scoreboard_scored(&inquiry->board);
    if (scored == 0) {
        return true;
    }
    if (!(scored > 1 ? tabulate_participants(finding, &inquiry->board, error)
                     : tabulate_folds(inquiry, error))) {
        return false;
    }
    char lead[READOUT_SENTENCE_SIZE] = "";
    SAY(lead, "On a %s that it has never seen, a model %s", noun,
        scored > 1 ? "averages" : "scores");
    finding->shape = SHAPE_COMPARISON;
    finding_settle(finding);
    answer_estimate(finding, lead, finding_estimate(finding, finding->row_count - 1, 0));
    answer_rows_above(finding, scored > 1 ? "participants" : nouns);
    SAY(finding->method, "Each %s is scored by a model of the other %s.%s", noun, nouns,
        scored > 1 ? "" : " Taken singly, each has a cautious binomial test.");
    answer_method(inquiry);
    return true;
}

bool runs_conclude(struct inquiry *inquiry, struct error *error)
{
    return conclude_held_out(inquiry, "run", "runs", error);
}

bool sessions_conclude(struct inquiry *inquiry, struct error *error)
{
    char *borrowed = strstr(inquiry->scoring, split_name(SPLIT_PARTICIPANTS));
    if (borrowed) {
        char rest[READOUT_SENTENCE_SIZE];
        text_copy(rest, sizeof rest, borrowed + strlen(split_name(SPLIT_PARTICIPANTS)));
        *borrowed = '\0';
        SAY(inquiry->scoring, "sessions%s", rest);
    }
    return conclude_held_out(inquiry, "session", "sessions", error);
}

bool transfer_conclude(struct inquiry *inquiry, struct error *error)
{
    const struct dataset *pool = &inquiry->pool;
    size_t participants = 0;
    for (size_t r = 0; r < pool->count; r++) {
        participants += r == 0 || strcmp(pool->recordings[r].participant,
                                         pool->recordings[r - 1].participant) != 0;
    }
    if (participants < 2) {
        SAY(inquiry->finding.answer, "Leaving one participant out takes two or more who have "
                                     "channels and labels in common.");
        return true;
    }
    struct trial_filter filter = inquiry->request->filter;
    char labels[4096];
    char note[READOUT_SENTENCE_SIZE] = "";
    if (inquiry->labels_differ &&
        task_find(inquiry->request->training.task, error)->kind == TASK_LABELS) {
        filter.labels = string_list_join(&inquiry->shared_labels, labels, sizeof labels);
        SAY(note, "Only the labels that every participant has are used: %s.", labels);
    }
    struct subject everyone = {"", pool, inquiry->request, inquiry->progress};
    const struct variation by_participant = {
        .filter = &filter, .split = SPLIT_PARTICIPANTS, .folds = participants};
    return (!*note || inquiry_warn(inquiry, "", note, error)) &&
           hold_out(inquiry, &everyone, &by_participant, error) &&
           conclude_held_out(inquiry, "participant", "participants", error);
}
