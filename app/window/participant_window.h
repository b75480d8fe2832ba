/* Where the participant's view is: a window of its own beside the operator's console, or, with one
 * display, the main window. */
#pragma once

#include "app/window/widgets/ui.h"
#include "app/window/window.h"

struct app;

struct participant_window {
    bool wanted; /* a window of its own */
    bool stale;  /* it needs drawing again */
    struct window window;
    struct ui ui;
};

/* The participant's window and its ui, whichever that is. */
struct window *participant_window(struct app *app);
struct ui *stage_ui(struct app *app);

bool participant_window_is_apart(const struct app *app);

/* Opens, draws and closes the participant's own window as the acquisition goes. */
bool participant_window_follow(struct app *app, struct error *error);
void participant_window_close(struct participant_window *stage);
