#include "analysis/questions/scoreboard.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/evaluation/comparisons.h"
#include "analysis/evaluation/statistics.h"
#include "base/memory.h"
#include "base/text.h"

static int enrol(struct scoreboard *board, const char *participant, struct error *error)
{
    int position = string_list_intern(&board->participants, participant, error);
    bool ok = board->remarks.count == board->participants.count ||
              string_list_add(&board->remarks, error, "%s", "");
    return ok ? position : -1;
}

bool scoreboard_add(struct scoreboard *board, const char *participant, const char *condition,
                    struct look look, struct error *error)
{
    int row = enrol(board, participant, error);
    int column = string_list_intern(&board->conditions, condition, error);
    if (row < 0 || column < 0 || !RESERVE(board->looks, board->capacity, board->count + 1, error)) {
        return false;
    }
    look.participant = (size_t)row;
    look.condition = (size_t)column;
    look.score.confusion = NULL;
    board->looks[board->count++] = look;
    return true;
}

bool scoreboard_remark(struct scoreboard *board, const char *participant, const char *remark,
                       struct error *error)
{
    int row = enrol(board, participant, error);
    if (row < 0 || *board->remarks.items[row]) {
        return row >= 0;
    }
    char *copy = text_duplicate(remark, error);
    if (copy) {
        free(board->remarks.items[row]);
        board->remarks.items[row] = copy;
    }
    return copy != NULL;
}

const struct look *scoreboard_find(const struct scoreboard *board, size_t participant,
                                   size_t condition)
{
    for (size_t i = 0; i < board->count; i++) {
        if (board->looks[i].participant == participant && board->looks[i].condition == condition) {
            return &board->looks[i];
        }
    }
    return NULL;
}

/* A participant's looks lie together. */
size_t scoreboard_scored(const struct scoreboard *board)
{
    size_t scored = 0;
    for (size_t i = 0; i < board->count; i++) {
        scored += i == 0 || board->looks[i].participant != board->looks[i - 1].participant;
    }
    return scored;
}

size_t scoreboard_having(const struct scoreboard *board, size_t condition)
{
    size_t having = 0;
    for (size_t i = 0; i < board->count; i++) {
        having += board->looks[i].condition == condition;
    }
    return having;
}

struct look scoreboard_mean(const struct scoreboard *board, size_t condition)
{
    struct look mean = {.condition = condition};
    double count = 0;
    double sum = 0;
    double squares = 0;
    double inverses = 0;
    double log_p = 0;
    for (size_t i = 0; i < board->count; i++) {
        const struct look *look = &board->looks[i];
        if (look->condition == condition) {
            count++;
            sum += look->score.balanced_accuracy;
            squares += pow(look->score.balanced_accuracy, 2);
            inverses += 1 / look->score.interval_trials;
            log_p += log(look->score.p_value);
            mean.x += look->x;
            mean.chance += look->chance;
            mean.trials += look->trials;
            mean.cells = look->cells;
        }
    }
    double value = sum / fmax(count, 1);
    mean.x /= fmax(count, 1);
    mean.chance /= fmax(count, 1);
    mean.score.balanced_accuracy = value;
    mean.score.p_value = combined_p_value(log_p, (size_t)count);
    mean.score.interval_trials = count * count / inverses;
    double scatter = count > 1 ? (squares - sum * value) / (count - 1) / count : 0;
    if (scatter > 1e-12) {
        /* As many trials as make the interval as wide as Student's over the participants. */
        scatter *= pow(student_reach(count - 1) / 1.96, 2);
        mean.score.interval_trials =
            CLAMP(value * (1 - value) / scatter, 1, count * count / inverses);
    }
    return mean;
}

struct score_estimate look_corrected(const struct look *look, size_t looks)
{
    struct score score = look->score;
    score.p_value = fmin(score.p_value * (double)looks, 1);
    score_conclude(&score, look->chance, score.interval_trials,
                   SIGNIFICANCE / (double)(looks * MAX(look->cells, 1)));
    return (struct score_estimate){true,
                                   score.verdict,
                                   score.balanced_accuracy,
                                   {score.interval[0], score.interval[1]},
                                   score.p_value,
                                   look->chance};
}

void scoreboard_destroy(struct scoreboard *board)
{
    string_list_destroy(&board->participants);
    string_list_destroy(&board->remarks);
    string_list_destroy(&board->conditions);
    free(board->looks);
    *board = (struct scoreboard){0};
}
