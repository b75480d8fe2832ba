/* The words for a score. They are made here, below report/, because model files and JSON store
 * them and live decoding says them; report/ uses the same ones in its tables and figures. */
#pragma once

#include "analysis/evaluation/readout.h"
#include "base/text.h"

/* Extends a buffer of READOUT_SENTENCE_SIZE. */
#define ADD_WORDS(sentence, ...) text_append(sentence, READOUT_SENTENCE_SIZE, __VA_ARGS__)

struct number_text {
    char text[24];
};

/* "62%", or "6.25%" where whole numbers would be too coarse. */
struct number_text as_percent(double fraction);

/* Any less would round to nothing, and is given as "< 0.001". */
#define SMALLEST_P_SHOWN 0.00095

/* "p = 0.03", or "p < 0.001". */
struct number_text as_p_value(double p_value);

/* "55% to 70%". */
struct number_text as_interval(const struct score *score);

struct score_text {
    char text[READOUT_SENTENCE_SIZE];
};

/* "62%<detail>, where guessing gives 50%", and then any suspect. Every sentence that states a score
 * is built on this, so whatever must go with a score wherever it is told belongs here. */
struct score_text score_words(const struct score *score, const char *detail);

/* "is unlikely to be luck", "could be luck" or "is no better than guessing". */
const char *luck_words(const struct score *score);

/* How a saved model scored, as a whole sentence. */
struct score_text training_score_sentence(const struct score *score);

/* "above chance", "at chance" or "confounded". */
const char *verdict_words(enum verdict verdict);
