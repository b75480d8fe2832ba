#include "analysis/questions/tabulate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/comparisons.h"
#include "analysis/evaluation/statistics.h"
#include "base/memory.h"
#include "base/text.h"

struct finding_row *finding_add_row(struct finding *finding, const char *name, struct error *error)
{
    size_t at = finding->row_count;
    size_t columns = finding->columns.count;
    if (!RESERVE(finding->rows, finding->row_capacity, at + 1, error) ||
        !RESERVE(finding->estimates, finding->estimate_capacity, (at + 1) * columns, error)) {
        return NULL;
    }
    memset(finding_estimate(finding, at, 0), 0, columns * sizeof *finding->estimates);
    struct finding_row *row = &finding->rows[finding->row_count++];
    *row = (struct finding_row){0};
    text_copy(row->name, sizeof row->name, name);
    return row;
}

bool tabulate_conditions(struct finding *finding, const struct scoreboard *board,
                         const size_t *conditions, size_t count, struct error *error)
{
    bool ok = string_list_add(&finding->columns, error, "%s", finding->value_label);
    for (size_t i = 0; ok && i < count; i++) {
        struct look mean = scoreboard_mean(board, conditions[i]);
        struct finding_row *row =
            finding_add_row(finding, board->conditions.items[conditions[i]], error);
        if ((ok = row != NULL)) {
            row->x = mean.x;
            row->trials = mean.trials;
            *finding_estimate(finding, i, 0) = look_corrected(&mean, count);
        }
    }
    return ok;
}

/* A table's cells are corrected among themselves already, so together they count once. */
static size_t count_looks(const struct scoreboard *board)
{
    size_t looks = 0;
    for (size_t i = 0; i < board->count; i++) {
        looks += board->looks[i].cells == 0 || i == 0 || board->looks[i - 1].cells == 0;
    }
    return looks;
}

static bool add_mean_row(struct finding *finding, const struct scoreboard *board,
                         struct error *error)
{
    size_t looks = 0;
    bool has_cells = false;
    for (size_t c = 0; c < board->conditions.count; c++) {
        bool is_cell = scoreboard_mean(board, c).cells > 0;
        looks += !is_cell || !has_cells;
        has_cells |= is_cell;
    }
    struct finding_row *row = finding_add_row(finding, "Mean", error);
    for (size_t c = 0; row && c < board->conditions.count; c++) {
        struct look mean = scoreboard_mean(board, c);
        *finding_estimate(finding, finding->row_count - 1, c) = look_corrected(&mean, looks);
        row->trials = MAX(row->trials, mean.trials);
        row->is_summary = true;
    }
    return row != NULL;
}

bool tabulate_participants(struct finding *finding, const struct scoreboard *board,
                           struct error *error)
{
    bool ok = string_list_extend(&finding->columns, &board->conditions, error);
    for (size_t p = 0; ok && p < board->participants.count; p++) {
        struct finding_row *row = finding_add_row(finding, board->participants.items[p], error);
        if ((ok = row != NULL)) {
            text_copy(row->remark, sizeof row->remark, board->remarks.items[p]);
        }
    }
    size_t looks = count_looks(board);
    for (size_t i = 0; ok && i < board->count; i++) {
        const struct look *look = &board->looks[i];
        struct finding_row *row = &finding->rows[look->participant];
        row->trials = MAX(row->trials, look->trials);
        *finding_estimate(finding, look->participant, look->condition) =
            look_corrected(look, looks);
    }
    finding->row_label = "Participant";
    return ok && (scoreboard_scored(board) < 2 || add_mean_row(finding, board, error));
}

/* `table` is [condition × participants + participant], with NaN for no score. It is followed by
 * room for three more conditions. */
struct scores {
    const struct scoreboard *board;
    double *table;
    size_t participants;
};

static struct difference test_pair(struct contrast *contrast, const struct scores *scores,
                                   size_t first, size_t second)
{
    size_t size = scores->participants;
    double *scratch = scores->table + scores->board->conditions.count * size;
    double *values[3] = {scratch, scratch + size, scratch + 2 * size};
    size_t counts[3] = {0};
    for (size_t p = 0; p < size; p++) {
        double a = scores->table[first * size + p];
        double b = scores->table[second * size + p];
        const double own[3] = {a, b, a - b};
        for (size_t i = 0; i < 3; i++) {
            values[i][counts[i]] = own[i];
            counts[i] += !isnan(own[i]);
        }
    }
    contrast->rank_p_value = NAN;
    if (counts[2] >= 2) {
        contrast->test = "paired t";
        contrast->count = counts[2];
        contrast->rank_p_value = signed_rank_p_value(values[2], counts[2]);
        return paired_t_test(sample_of(values[2], counts[2]));
    }
    if (counts[0] >= 2 && counts[1] >= 2) {
        contrast->test = "Welch t";
        contrast->count = counts[0] + counts[1];
        return welch_t_test(sample_of(values[0], counts[0]), sample_of(values[1], counts[1]));
    }
    for (size_t p = 0; counts[2] == 1 && p < size; p++) {
        const struct look *a = scoreboard_find(scores->board, p, first);
        const struct look *b = scoreboard_find(scores->board, p, second);
        if (a && b) {
            contrast->test = "z";
            contrast->count = 1;
            return rates_z_test(a->score.balanced_accuracy, a->score.interval_trials,
                                b->score.balanced_accuracy, b->score.interval_trials);
        }
    }
    return (struct difference){0};
}

static void add_contrast(struct finding *finding, const struct scores *scores, const size_t pair[2],
                         const char *first, const char *second)
{
    struct contrast *contrast = &finding->contrasts[finding->contrast_count];
    struct difference test = test_pair(contrast, scores, pair[0], pair[1]);
    if (contrast->test) {
        text_copy(contrast->first, sizeof contrast->first, first);
        text_copy(contrast->second, sizeof contrast->second, second);
        contrast->difference = test.mean;
        contrast->interval[0] = fmax(test.interval[0], -1);
        contrast->interval[1] = fmin(test.interval[1], 1);
        contrast->statistic = test.statistic;
        contrast->raw_p_value = test.p_value;
        finding->contrast_count++;
    }
}

static int by_significance(const void *first, const void *second)
{
    const struct contrast *a = first;
    const struct contrast *b = second;
    int order = (a->raw_p_value > b->raw_p_value) - (a->raw_p_value < b->raw_p_value);
    order = order ? order : strcmp(a->first, b->first);
    return order ? order : strcmp(a->second, b->second);
}

static bool correct_contrasts(struct contrast *contrasts, size_t count, struct error *error)
{
    double *raw = allocate(2 * count, sizeof *raw, error);
    qsort(contrasts, count, sizeof *contrasts, by_significance);
    for (size_t i = 0; raw && i < count; i++) {
        raw[i] = contrasts[i].raw_p_value;
        raw[count + i] = contrasts[i].rank_p_value;
    }
    for (size_t i = 0; raw && i < count; i++) {
        contrasts[i].p_value = holm_p_value(raw, count, i);
        contrasts[i].rank_p_value = holm_p_value(raw + count, count, i);
        contrasts[i].differs = contrasts[i].p_value <= SIGNIFICANCE;
    }
    bool ok = raw != NULL;
    free(raw);
    return ok;
}

bool tabulate_contrasts(struct finding *finding, const struct scoreboard *board,
                        const size_t *conditions, const char *const *names, size_t count,
                        struct error *error)
{
    size_t size = board->participants.count;
    size_t cells = (board->conditions.count + 3) * size;
    struct scores scores = {board, allocate(cells, sizeof(double), error), size};
    finding->contrasts = allocate(count * count / 2, sizeof *finding->contrasts, error);
    bool ok = scores.table && finding->contrasts;
    for (size_t i = 0; ok && i < cells; i++) {
        scores.table[i] = NAN;
    }
    for (size_t i = 0; ok && i < board->count; i++) {
        const struct look *look = &board->looks[i];
        scores.table[look->condition * size + look->participant] = look->score.balanced_accuracy;
    }
    for (size_t a = 0; ok && a < count; a++) {
        for (size_t b = a + 1; b < count; b++) {
            const size_t pair[2] = {conditions ? conditions[a] : a, conditions ? conditions[b] : b};
            add_contrast(finding, &scores, pair, names[a], names[b]);
        }
    }
    free(scores.table);
    return ok && correct_contrasts(finding->contrasts, finding->contrast_count, error);
}

void finding_settle(struct finding *finding)
{
    size_t columns = finding->columns.count;
    size_t last = finding->row_count - 1;
    bool shared = true;
    for (size_t i = 0; i < finding->row_count * columns; i++) {
        const struct score_estimate *estimate = &finding->estimates[i];
        if (estimate->scored) {
            shared &= finding->chance == 0 || fabs(finding->chance - estimate->chance) < 1e-9;
            finding->chance = estimate->chance;
            finding->found |= estimate->verdict == VERDICT_ABOVE_CHANCE &&
                              (!finding->rows[last].is_summary || i / columns == last);
        }
    }
    finding->chance = shared ? finding->chance : 0;
}
