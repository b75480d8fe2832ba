/* The words for the controls: what each suspect is called, and what to do about it. */
#pragma once

#include "analysis/evaluation/wording.h"

/* For the bits of a score's suspects: "jaw or face muscle, or eye movement". */
struct score_text suspect_words(unsigned suspects);

/* "Muscle", and what that control looks at. */
const char *control_title(enum control control);
const char *control_summary(enum control control);

/* What to do about a suspect of this readout, in a sentence or two. */
struct score_text suspect_advice(const struct readout *readout, enum control control);

/* What is left once the suspects are taken out, as a sentence. */
struct score_text remainder_sentence(const struct readout *readout);

/* Each extends the explanation of a score above chance. */
void advise_on_suspects(char *explanation, const struct readout *readout);
void advise_without_suspects(char *explanation, const struct readout *readout);
