/* The participant's view: the cue alone, with nothing that hints at the label after the prompt. */
#pragma once

#include "app/app.h"

void stage_draw(struct app *app, const struct cue *cue);

/* The empty stage: black, with the sync patch and any note that the data is not real. */
void stage_clear(struct app *app);
