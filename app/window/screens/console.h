/* The operator's view of a run: progress, the cue, the signal, and what can be done about them. It
 * is shown throughout beside a participant's window, and otherwise in pauses. */
#pragma once

#include "app/window/app.h"
#include "app/window/screens/live_view.h"

struct console {
    struct live_view view;
    int tab;
    char note[200];
    size_t notes_added;
};

void console_draw(struct app *app, struct console *console, struct rect page);

/* A line of figures and a bar. */
void console_draw_progress(struct ui *ui, struct rect *area, const struct acquisition *acquisition);
