/* Scores, and how far they can be trusted. */
#pragma once

#include "analysis/evaluation/readout.h"

/* A p-value up to this is above chance. */
#define SIGNIFICANCE 0.05

/* Cross-validated trials are not independent, as each helps to predict the others. With no effect
 * the score varies up to this many times as much as a binomial count does. */
#define CROSS_VALIDATION_INFLATION 1.8

/* Fills `confusion`, which is [true × classes + predicted], from the listed rows or, if `rows` is
 * NULL, from the first `count`. */
void count_confusions(size_t *confusion, size_t classes, const int *truth, const int *predicted,
                      const size_t *rows, size_t count);

/* The mean recall of the classes that occur. */
double balanced_accuracy(const size_t *confusion, size_t classes);

double plain_accuracy(const size_t *confusion, size_t classes);

/* A runs test: whether the label changes from one trial to the next far less often than in a random
 * order. `same_pairs` counts the pairs of trials, adjacent or not, that share a label. */
bool labels_come_in_blocks(double trials, double changes, double same_pairs);

/* The chance of at least `hits` in `trials` at this rate. Neither count need be whole. */
double binomial_tail(double hits, double trials, double rate);

/* The chance of Student's t lying further from 0 than this, on either side. */
double student_tails(double t, double freedom);

/* Sets the verdict from the score's p-value, and gives it the Clopper-Pearson interval for this
 * many independent trials with `miss_rate` shared between its tails. The interval is then made to
 * lie on the same side of chance as the verdict. */
void score_conclude(struct score *score, double chance, double trials, double miss_rate);
