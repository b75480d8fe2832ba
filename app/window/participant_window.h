/* Where the participant's view is: a separate window beside the operator's console, or, with one
 * display, the main window. */
#pragma once

#include "app/window/screens/participant_view.h"
#include "app/window/window.h"

struct participant_window {
    struct window *main_window;
    struct ui *main_ui;
    struct participant_view view;
    bool wanted; /* a separate window */
    bool stale;  /* it needs drawing again */

    /* Private. */
    struct window window;
    struct ui ui;
};

/* The participant's window and its ui, whichever that is. */
struct window *participant_window(struct participant_window *participant);
struct ui *participant_ui(struct participant_window *participant);

bool participant_window_is_separate(const struct participant_window *participant);

/* Opens, draws and closes the separate window as the acquisition goes. */
bool participant_window_follow(struct participant_window *participant, struct error *error);
void participant_window_close(struct participant_window *participant);
