/* Presses the buttons for `sotto demo`, from the Headset screen to the readout. It lingers on each
 * step, waits while the user is busy, and gives way to one who takes over. */
#pragma once

#include "app/window/screens/train/train_screen.h"

enum demo_step { DEMO_HEADSET, DEMO_BRIEFING, DEMO_RUN, DEMO_REPORT, DEMO_REVIEW, DEMO_READOUT };

struct demo_guide {
    struct session_flow *flow;
    struct opener *opener;
    struct train_screen *train;
    bool active;
    bool quits;          /* at the end, since a script is waiting */
    const char *caption; /* for the window to show; or NULL */

    /* Private. */
    enum demo_step step;
    tick_t ready_since; /* or 0 */
};

/* Call on every turn of the loop while it is active. Sets `quit` when the program should end. */
bool demo_guide_follow(struct demo_guide *guide, bool *quit, struct error *error);
