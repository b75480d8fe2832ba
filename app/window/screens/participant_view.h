/* The participant's view: the cue alone, with nothing that hints at the label after the prompt. */
#pragma once

#include "app/window/app.h"

/* Any faster, and the cues would be a flicker, which can set off a seizure. */
#define FASTEST_SHOWN_SPEED 2

/* Each fills the ui's whole canvas. */
void participant_view_draw(struct app *app, struct ui *ui, const struct cue *cue);

/* The empty stage: black, with any note that the data is not real. */
void stage_clear(struct app *app, struct ui *ui);

/* Returns a row under the instructions, for buttons. */
struct rect participant_view_draw_briefing(struct app *app, struct ui *ui, struct rect stage);

/* The participant's own window, at any point of an acquisition. */
void participant_view_draw_apart(struct app *app);
