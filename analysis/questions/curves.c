/* Accuracy against training trials and against window length. The answer rests on the last point,
 * which is the usual training, and on its difference from the point halfway there. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "analysis/questions/question.h"
#include "base/memory.h"

enum { MOST_WINDOWS = 8 };

static const char whole[] = "whole";

static double training_trials(const struct readout *readout)
{
    double sum = 0;
    for (size_t i = 0; readout && i < readout->fold_count; i++) {
        sum += (double)readout->folds[i].training_trials / (double)readout->fold_count;
    }
    return sum;
}

static bool is_scored(const struct readout *readout)
{
    return readout && readout->score.verdict != VERDICT_CONFOUNDED;
}

bool trials_gather(struct question_state *question, struct participant_trials *participant,
                   struct error *error)
{
    static const double shares[] = {0.125, 0.25, 0.375, 0.5, 0.75};
    const struct readout *usual = participant_train(participant, NULL, NULL, error);
    bool ok = question_record(question, participant, whole, training_trials(usual), usual, error);
    for (size_t i = 0; ok && is_scored(usual) && i < COUNT_OF(shares); i++) {
        question_advance(question, 0.3 + 0.8 * shares[i]); /* the whole takes longest */
        char name[32];
        snprintf(name, sizeof name, "%g", shares[i]);
        struct readout own = {0};
        const struct variation fewer = {.training_share = shares[i], .is_minor = true};
        const struct readout *readout = participant_train(participant, &fewer, &own, error);
        ok = question_record(question, participant, name, training_trials(readout), readout, error);
        readout_destroy(&own);
    }
    return ok;
}

static double window_step(double seconds)
{
    double step = 0.25;
    while (seconds / step > MOST_WINDOWS + 0.1) {
        step *= 2;
    }
    return seconds < 0.9 ? 0.1 : step;
}

bool window_gather(struct question_state *question, struct participant_trials *participant,
                   struct error *error)
{
    struct trial_lengths lengths =
        trial_lengths_of(&participant->design.trials, participant->dataset);
    const struct readout *usual = participant_train(participant, NULL, NULL, error);
    bool ok = question_record(question, participant, whole, lengths.mean, usual, error);
    struct trial_filter filter = participant->request->filter;
    filter.window_start = filter.has_window ? filter.window_start : 0;
    filter.has_window = true;
    double step = window_step(lengths.shortest);
    double limit = fmin(lengths.shortest, lengths.mean - step / 4);
    for (int i = 1; ok && is_scored(usual) && i * step < limit; i++) {
        question_advance(question, (i + 2) / (lengths.shortest / step + 2));
        char name[32];
        snprintf(name, sizeof name, "%g", i * step);
        filter.window_end = filter.window_start + i * step;
        ok = question_score(question, participant, name, i * step,
                            &(struct variation){.filter = &filter, .is_minor = true}, error);
    }
    return ok;
}

/* Lists the conditions by rising x. It skips any that a participant lacks, which would bend the
 * mean, and any that repeats the next one's x. Condition 0, the usual training, comes last. */
static size_t choose_points(const struct scoreboard *board, size_t *points)
{
    size_t scored = scoreboard_scored(board);
    size_t count = 0;
    for (size_t i = 1; i <= board->conditions.count; i++) {
        size_t condition = i % board->conditions.count;
        if (scoreboard_having(board, condition) == scored) {
            double x = scoreboard_mean(board, condition).x;
            while (count > 0 && scoreboard_mean(board, points[count - 1]).x > x - 1e-9) {
                count--;
            }
            points[count++] = condition;
        }
    }
    return count;
}

static bool compare_with_half(struct finding *finding, const struct scoreboard *board,
                              const size_t *points, struct error *error)
{
    size_t last = finding->row_count - 1;
    const struct finding_row *rows = finding->rows;
    size_t half = 0;
    for (size_t i = 1; i < last; i++) {
        half =
            fabs(2 * rows[i].x - rows[last].x) < fabs(2 * rows[half].x - rows[last].x) ? i : half;
    }
    return last == 0 ||
           tabulate_contrasts(finding, board, (size_t[]){points[last], points[half]},
                              (const char *[]){rows[last].name, rows[half].name}, 2, error);
}

static void answer_curve(struct question_state *question, const char *with)
{
    struct finding *finding = &question->finding;
    size_t last = finding->row_count - 1;
    size_t scored = scoreboard_scored(&question->board);
    const struct score *full = finding_score(finding, last, 0);
    char lead[READOUT_SENTENCE_SIZE] = "";
    ADD_WORDS(lead, "With %s %s ", with, finding->rows[last].name);
    if (scored > 1) {
        ADD_WORDS(lead, "the %zu participants average", scored);
    } else {
        ADD_WORDS(lead, "the accuracy is");
    }
    answer_score(finding, lead, full);
    if (finding->found && full->verdict != VERDICT_ABOVE_CHANCE) {
        ADD_WORDS(finding->answer,
                  " An earlier point is above chance even allowing for their number, "
                  "which is a lead to confirm on new trials.");
    } else if (!finding->found && last > 0) {
        ADD_WORDS(finding->answer, " No point is above chance, so the curve's shape is noise.");
    }
    if (finding->found) {
        answer_contrasts(finding);
    }
}

static bool conclude_curve(struct question_state *question, const char *unit, double precision,
                           const char *with, struct error *error)
{
    const struct scoreboard *board = &question->board;
    struct finding *finding = &question->finding;
    if (board->count == 0) {
        return true;
    }
    size_t *points = allocate(board->conditions.count, sizeof *points, error);
    bool ok =
        points && tabulate_conditions(finding, board, points, choose_points(board, points), error);
    for (size_t i = 0; ok && i < finding->row_count; i++) {
        struct finding_row *row = &finding->rows[i];
        free(row->name);
        ok = (row->name = text_format(error, "%g %s", round(row->x / precision) * precision, unit));
    }
    ok = ok && compare_with_half(finding, board, points, error);
    if (ok) {
        finding->shape = SHAPE_CURVE;
        finding_conclude(finding);
        answer_curve(question, with);
        answer_method(question);
    }
    free(points);
    return ok;
}

bool trials_conclude(struct question_state *question, struct error *error)
{
    ADD_WORDS(question->finding.method,
              "Each fold trains on a share of its training trials, spread evenly "
              "in time, and every point is tested on the same trials.");
    return conclude_curve(question, "trials", 1, "a training set of", error);
}

bool window_conclude(struct question_state *question, struct error *error)
{
    ADD_WORDS(
        question->finding.method,
        "Each point trains and tests on the first part of every trial. Nothing that follows that "
        "part reaches it.");
    return conclude_curve(question, "s", 0.01, "the whole", error);
}
