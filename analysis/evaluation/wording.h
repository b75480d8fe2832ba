/* Results as the readout's sentences give them, so that tables and plots can agree with those. */
#pragma once

#include "analysis/evaluation/readout.h"
#include "base/text.h"

/* Extends a buffer of READOUT_SENTENCE_SIZE. */
#define SAY(sentence, ...) text_append(sentence, READOUT_SENTENCE_SIZE, __VA_ARGS__)

struct number_text {
    char text[24];
};

/* "62%", or "6.25%" where whole numbers would be too coarse. */
struct number_text as_percent(double fraction);

/* "p = 0.03", or "p < 0.001". */
struct number_text as_p_value(double p_value);

/* "above chance", "at chance" or "confounded". */
const char *verdict_words(enum verdict verdict);
