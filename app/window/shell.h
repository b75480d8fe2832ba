/* What surrounds every screen: the step bar, and the dialogs that lie over it. */
#pragma once

#include "app/window/app.h"

void shell_draw(struct app *app);

/* Whether the window is the participant's, with no bar. */
bool shell_shows_participant(const struct app *app);

/* Draws the open dialog, or the progress of a task. */
void dialogs_draw(struct app *app);
