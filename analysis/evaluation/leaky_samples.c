#include "analysis/evaluation/leaky_samples.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/evaluation/statistics.h"
#include "analysis/numerics/matrix.h"
#include "base/memory.h"
#include "base/random.h"

enum { MOST_QUERIES = 2000, BLOCK = 128, FOLDS = 5 };

struct sample {
    uint32_t trial, time;
};

/* With -|x|² / 2 after a training sample's channels and 1 after a query's, the nearest training
 * sample has the largest product. */
static bool gather(struct matrix *rows, const struct epochs *epochs, const struct sample *samples,
                   size_t count, bool queries, struct error *error)
{
    size_t channels = epochs->channels.count;
    bool ok = matrix_zeros(rows, count, channels + 1, error);
    for (size_t i = 0; ok && i < count; i++) {
        const struct epoch *epoch = &epochs->items[samples[i].trial];
        double *row = matrix_row(rows, i);
        for (size_t c = 0; c < channels; c++) {
            row[c] = epoch->samples[c * epoch->length + samples[i].time];
        }
        row[channels] = queries ? 1 : -vector_dot(row, row, channels) / 2;
    }
    return ok;
}

struct search {
    struct matrix queries;
    double nearness[MOST_QUERIES];
    int truth[MOST_QUERIES], predicted[MOST_QUERIES];
};

static bool search_block(struct search *search, const struct epochs *epochs, const int *labels,
                         const struct sample *samples, size_t count, struct error *error)
{
    struct matrix block;
    struct matrix products = {0};
    bool ok = gather(&block, epochs, samples, count, false, error) &&
              matrix_product(&products, &search->queries, &block, NULL, error);
    for (size_t q = 0; ok && q < products.rows; q++) {
        const double *row = matrix_row(&products, q);
        for (size_t i = 0; i < count; i++) {
            if (row[i] > search->nearness[q]) {
                search->nearness[q] = row[i];
                search->predicted[q] = labels[samples[i].trial];
            }
        }
    }
    matrix_destroy(&block);
    matrix_destroy(&products);
    return ok;
}

bool score_leaky_samples(double *score, const struct epochs *epochs, const int *labels,
                         size_t class_count, uint64_t seed, struct progress *progress,
                         struct error *error)
{
    size_t total = epochs->count * epochs->shortest;
    size_t held_out = MAX(total / FOLDS, 1);
    size_t queries = MIN(held_out, MOST_QUERIES);
    struct sample *samples = allocate(total, sizeof *samples, error);
    struct search *search = allocate(1, sizeof *search, error);
    size_t *confusion = allocate(class_count * class_count, sizeof *confusion, error);
    bool ok = samples && search && confusion;
    if (ok) {
        for (size_t i = 0; i < total; i++) {
            samples[i] =
                (struct sample){(uint32_t)(i % epochs->count), (uint32_t)(i / epochs->count)};
        }
        struct random random = random_seeded(seed, 0);
        random_shuffle(&random, samples, total, sizeof *samples);
        for (size_t q = 0; q < queries; q++) {
            search->nearness[q] = -INFINITY;
            search->truth[q] = labels[samples[q].trial];
        }
        ok = gather(&search->queries, epochs, samples, queries, true, error);
        for (size_t at = held_out; ok && at < total; at += BLOCK) {
            ok = progress_continue(progress, error) &&
                 search_block(search, epochs, labels, samples + at, MIN(BLOCK, total - at), error);
        }
        count_confusions(confusion, class_count, search->truth, search->predicted, NULL, queries);
        *score = balanced_accuracy(confusion, class_count);
        matrix_destroy(&search->queries);
    }
    free(samples);
    free(search);
    free(confusion);
    return ok;
}
