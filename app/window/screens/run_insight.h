/* What the operator is told of a session beyond its signal: a calibration's estimate so far, or a
 * model's decisions and score. */
#pragma once

#include "app/window/screens/participant_view.h"
#include "app/window/widgets/widgets.h"

/* "Estimate" or "Decoding"; NULL for a session that has neither. */
const char *run_insight_name(const struct acquisition *acquisition);

void run_insight_draw(struct ui *ui, const struct participant_view *view, struct rect area);

/* A live session's outcome, as a notice. */
void decoding_draw_outcome(struct ui *ui, const struct acquisition *acquisition, struct rect *area);

/* The feedback in the middle of the participant's view. */
void decoding_draw_feedback(struct ui *ui, const struct participant_view *view,
                            const struct live_trial *trial);
