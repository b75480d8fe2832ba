#include "analysis/learning/classifiers/splitting.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/ranking.h"
#include "base/memory.h"

/* Three tables are precomputed, of [column × rows + i]. */
enum {
    ORDER, /* the row with the i-th smallest value */
    LEVEL, /* how many different values lie below that one */
    RANK,  /* the inverse of ORDER */
    TABLE_COUNT,
};

/* Less than this share of a range or of a weight is rounding. */
static const double rounding = 1e-9;

static size_t table_start(const struct matrix *rows, int table, size_t column)
{
    return ((size_t)table * rows->columns + column) * rows->rows;
}

static bool sort_columns(const struct training_set *training, struct fitted *fitted,
                         struct error *error)
{
    const struct matrix *rows = training->rows;
    uint32_t *tables = allocate(table_start(rows, TABLE_COUNT, 0), sizeof *tables, error);
    struct ranked *items = allocate(2 * rows->rows, sizeof *items, error);
    fitted->precomputed = tables;
    bool ok = tables && items;
    for (size_t column = 0; ok && column < rows->columns; column++) {
        for (size_t i = 0; i < rows->rows; i++) {
            items[i] = (struct ranked){matrix_row(rows, i)[column], (uint32_t)i};
        }
        const struct ranked *sorted = ranking_sort(items, rows->rows);
        double tolerance = rounding * (sorted[rows->rows - 1].value - sorted[0].value);
        for (uint32_t i = 0, level = 0; i < rows->rows; i++) {
            level += i > 0 && sorted[i].value > sorted[i - 1].value + tolerance;
            tables[table_start(rows, ORDER, column) + i] = sorted[i].position;
            tables[table_start(rows, LEVEL, column) + i] = level;
            tables[table_start(rows, RANK, column) + sorted[i].position] = i;
        }
        ok = progress_continue(training->progress, error);
    }
    free(items);
    return ok;
}

const struct stage sorted_columns_stage = {.fit = sort_columns};

bool splitter_init(struct splitter *splitter, const struct training_set *training,
                   struct error *error)
{
    size_t count = training->rows->rows;
    *splitter = (struct splitter){
        .training = training,
        .weights = allocate(count, sizeof(double), error),
        .class_weights = allocate(training->class_count, sizeof(double), error),
        .left_weights = allocate(training->class_count, sizeof(double), error),
        .present = allocate(count / 64 + 1, sizeof(uint64_t), error),
        .in_order = allocate(2 * count, sizeof(uint32_t), error),
    };
    for (size_t i = 0; splitter->weights && i < count; i++) {
        splitter->weights[i] = class_weight(training, training->labels[i]);
    }
    return splitter->weights && splitter->class_weights && splitter->left_weights &&
           splitter->present && splitter->in_order;
}

void splitter_enter(struct splitter *splitter, const uint32_t *members, size_t count)
{
    const struct training_set *training = splitter->training;
    splitter->members = members;
    splitter->member_count = count;
    memset(splitter->class_weights, 0, training->class_count * sizeof(double));
    for (size_t i = 0; i < count; i++) {
        splitter->class_weights[training->labels[members[i]]] += splitter->weights[members[i]];
    }
    splitter->weight = splitter->squares = 0;
    for (size_t k = 0; k < training->class_count; k++) {
        splitter->weight += splitter->class_weights[k];
        splitter->squares += splitter->class_weights[k] * splitter->class_weights[k];
    }
}

/* Sorts the node's members by marking their ranks in a bit set and reading it back. */
static void order_members(struct splitter *splitter, const uint32_t *rank, const uint32_t **order,
                          const uint32_t **level)
{
    uint32_t *rows = splitter->in_order;
    uint32_t *levels = rows + splitter->member_count;
    for (size_t i = 0; i < splitter->member_count; i++) {
        uint32_t at = rank[splitter->members[i]];
        splitter->present[at / 64] |= UINT64_C(1) << (at % 64);
    }
    for (size_t word = 0, found = 0; found < splitter->member_count; word++) {
        for (uint64_t bits = splitter->present[word]; bits; bits &= bits - 1, found++) {
            size_t at = word * 64 + (size_t)__builtin_ctzll(bits);
            rows[found] = (*order)[at];
            levels[found] = (*level)[at];
        }
        splitter->present[word] = 0;
    }
    *order = rows;
    *level = levels;
}

/* Moving a row to the left changes both sides' sums of squares by one term, so a step costs the
 * same for any number of classes, and only a better cut costs a division. */
void splitter_try(struct splitter *splitter, size_t column, struct cut *best)
{
    const struct training_set *training = splitter->training;
    const uint32_t *tables = training->precomputed;
    const uint32_t *order = tables + table_start(training->rows, ORDER, column);
    const uint32_t *level = tables + table_start(training->rows, LEVEL, column);
    size_t count = splitter->member_count;
    if (count < training->rows->rows) {
        order_members(splitter, tables + table_start(training->rows, RANK, column), &order, &level);
    }
    const int *labels = training->labels;
    const double *weights = splitter->weights;
    const double *totals = splitter->class_weights;
    double *restrict left = memset(splitter->left_weights, 0, training->class_count * sizeof *left);
    const double total = splitter->weight;
    double to_beat = best->purity * (1 + 1e-12);
    double left_weight = 0;
    double left_squares = 0;
    double right_squares = splitter->squares;
    for (size_t i = 0; i + 1 < count; i++) {
        int label = labels[order[i]];
        double weight = weights[order[i]];
        double twice_middle = 2 * left[label] + weight;
        left[label] += weight;
        left_weight += weight;
        left_squares += weight * twice_middle;
        right_squares += weight * (twice_middle - 2 * totals[label]);
        double right_weight = total - left_weight;
        double scaled = left_squares * right_weight + right_squares * left_weight;
        if (__builtin_expect(scaled > to_beat * left_weight * right_weight, 0) &&
            level[i] != level[i + 1] && MIN(left_weight, right_weight) > rounding * total) {
            *best =
                (struct cut){column, order[i], order[i + 1], scaled / (left_weight * right_weight)};
            to_beat = best->purity * (1 + 1e-12);
        }
    }
}

void splitter_destroy(struct splitter *splitter)
{
    free(splitter->weights);
    free(splitter->class_weights);
    free(splitter->left_weights);
    free(splitter->present);
    free(splitter->in_order);
}
