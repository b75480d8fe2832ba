/* The sentences that several questions' answers share. Each adds to the finding's answer. */
#pragma once

#include "analysis/questions/inquiry.h"

/* "<lead> 82% (63% to 94%), where guessing gives 50%. That is unlikely to be luck (p = 0.01)." */
void answer_estimate(struct finding *finding, const char *lead,
                     const struct score_estimate *estimate);

/* How many rows other than a summary are above chance. `noun` names them, in the plural. */
void answer_rows_above(struct finding *finding, const char *noun);

/* Whether any of the contrasts shows a difference, and the clearest. */
void answer_contrasts(struct finding *finding);

/* Completes the method, after what the question itself has said, from the finished finding. */
void answer_method(struct inquiry *inquiry);
