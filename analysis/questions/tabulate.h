/* From a scoreboard to a finding's rows, estimates and contrasts, corrected for their number. */
#pragma once

#include "analysis/questions/scoreboard.h"

/* Adds a row of unscored estimates, once the finding has its columns. NULL after a failure. */
struct finding_row *finding_add_row(struct finding *finding, const char *name, struct error *error);

/* A row for each listed condition, as its mean over the participants, in one column. */
bool tabulate_conditions(struct finding *finding, const struct scoreboard *board,
                         const size_t *conditions, size_t count, struct error *error);

/* A row for each participant and a column for each condition, then the mean of several. */
bool tabulate_participants(struct finding *finding, const struct scoreboard *board,
                           struct error *error);

/* Tests each pair of the listed conditions, which `names` names in the same order. NULL lists
 * the first `count`. */
bool tabulate_contrasts(struct finding *finding, const struct scoreboard *board,
                        const size_t *conditions, const char *const *names, size_t count,
                        struct error *error);

/* Sets `chance`, and `found` from the last row if it is a summary, or else from any. */
void finding_settle(struct finding *finding);
