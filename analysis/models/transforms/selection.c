#include "analysis/models/transforms/selection.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/models/transforms/scaling.h"
#include "analysis/signal/blas.h"
#include "base/memory.h"

/* Notes the z-scores as floats, since every shuffle reads them all. */
static bool standardise(const struct training *training, struct fitted *fitted,
                        struct matrix *output, struct error *error)
{
    (void)output;
    const struct matrix *rows = training->rows;
    struct matrix means = {0};
    struct matrix factors = {0};
    float *scores = allocate(rows->rows * rows->columns, sizeof *scores, error);
    fitted->notes = scores;
    bool ok = scores && measure_columns(&means, &factors, rows, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        for (size_t j = 0; j < rows->columns; j++) {
            *scores++ = (float)((row[j] - means.values[j]) * factors.values[j]);
        }
    }
    matrix_destroy(&means);
    matrix_destroy(&factors);
    return ok;
}

static void add_squares(float *explained, const float *sums, size_t class_size, size_t columns)
{
    float share = 1 / (float)class_size;
    for (size_t j = 0; j < columns; j++) {
        explained[j] += sums[j] * sums[j] * share;
    }
}

/* Notes each column's sum of squares between the classes. Z-scores add up to nothing, so the
 * largest class follows from the others and is never read. */
static bool correlate(const struct training *training, struct fitted *fitted, struct matrix *output,
                      struct error *error)
{
    (void)output;
    size_t columns = training->rows->columns;
    const float *scores = training->notes;
    float *explained = allocate(3 * columns, sizeof *explained, error);
    if (!explained) {
        return false;
    }
    float *sums = explained + columns;
    float *others = sums + columns;
    size_t largest = 0;
    for (size_t k = 1; k < training->class_count; k++) {
        largest = training->class_sizes[k] > training->class_sizes[largest] ? k : largest;
    }
    for (size_t k = 0; k < training->class_count; k++) {
        if (k == largest) {
            continue;
        }
        memset(sums, 0, columns * sizeof *sums);
        for (size_t i = 0; i < training->rows->rows; i++) {
            if (training->labels[i] == (int)k) {
                cblas_saxpy((int)columns, 1, scores + i * columns, 1, sums, 1);
            }
        }
        cblas_saxpy((int)columns, 1, sums, 1, others, 1);
        add_squares(explained, sums, training->class_sizes[k], columns);
    }
    add_squares(explained, others, training->class_sizes[largest], columns);
    fitted->notes = explained;
    return true;
}

static bool keep_best(const struct training *training, struct fitted *fitted, struct matrix *output,
                      struct error *error)
{
    (void)output;
    const float *explained = training->notes;
    size_t wanted = MIN((size_t)training->values[0], training->rows->columns);
    size_t *best = allocate(wanted + 1, sizeof *best, error);
    bool ok = best && matrix_zeros(&fitted->parts[0], 1, wanted, error);
    for (size_t j = 0; ok && j < training->rows->columns; j++) {
        size_t at = MIN(j, wanted);
        for (; at > 0 && explained[best[at - 1]] < explained[j]; at--) {
            best[at] = best[at - 1];
        }
        best[at] = j;
    }
    for (size_t j = 0; ok && j < wanted; j++) {
        fitted->parts[0].values[j] = (double)best[j];
    }
    free(best);
    return ok;
}

static bool pick_columns(const struct fitted *fitted, const struct matrix *rows,
                         struct matrix *output, struct error *error)
{
    const struct matrix *kept = &fitted->parts[0];
    if (!matrix_zeros(output, rows->rows, kept->columns, error)) {
        return false;
    }
    for (size_t i = 0; i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        double *picked = matrix_row(output, i);
        for (size_t j = 0; j < kept->columns; j++) {
            picked[j] = row[(int)kept->values[j]];
        }
    }
    return true;
}

const struct stage selection_stages[SELECTION_STAGES] = {
    {.fit = standardise},
    {.uses_labels = true, .fit = correlate},
    {.parameters = {{"best", 32, 1, 2000, true}}, .fit = keep_best, .apply = pick_columns},
};
