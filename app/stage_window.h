/* Where the participant's view is: a window of its own beside the operator's console, or, with one
 * display, the main window. */
#pragma once

#include "app/ui/ui.h"
#include "app/window.h"

struct app;

struct stage_window {
    bool wanted; /* a window of its own */
    bool stale;  /* it needs drawing again */
    struct window window;
    struct ui ui;
};

/* The participant's window and its ui, whichever that is. */
struct window *stage_window(struct app *app);
struct ui *stage_ui(struct app *app);

bool stage_is_apart(const struct app *app);

/* Opens, draws and closes the participant's own window as the sitting goes. */
bool stage_window_follow(struct app *app, struct error *error);
void stage_window_close(struct stage_window *stage);
