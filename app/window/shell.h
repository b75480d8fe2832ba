/* Draws a frame: the current screen, the step bar above it, and any dialog over it. */
#pragma once

#include "app/window/background.h"
#include "app/window/navigation.h"
#include "app/window/participant_window.h"
#include "study/workspace.h"

struct shell {
    struct navigation *navigation;
    struct dialogs *dialogs;
    struct background *background;
    const struct workspace *workspace;
    const struct acquisition *acquisition;
    const struct participant_window *participant;
    const char *caption; /* the demo's line in the bar; or NULL */
};

void shell_draw(struct ui *ui, struct shell *shell);

/* Whether the window is the participant's, with no bar. */
bool shell_shows_participant(const struct shell *shell);
