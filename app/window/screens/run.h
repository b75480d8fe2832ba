/* The Run screen: the instructions and cues (run.c), the operator's console (console.c), and what
 * follows a run (run_report.c). */
#pragma once

#include "app/window/participant_window.h"
#include "app/window/screens/calibrate.h"
#include "app/window/screens/signal_view.h"

struct run_screen {
    struct navigation *navigation;
    struct dialogs *dialogs;
    struct opener *opener;
    struct acquisition *acquisition;
    const struct participant_window *participant;
    struct calibrate_screen *calibrate;
    struct callback show_calibration_result;

    /* The console's. */
    struct signal_view view;
    int tab;
    char note[200];
    size_t notes_added;
};

extern const struct screen run_screen;

/* Pauses the run, and asks whether to stop it. */
void run_screen_ask_to_stop(struct run_screen *screen);

/* Progress, the cue, the signal, and what can be done about them. It is shown throughout beside a
 * separate participant's window, and otherwise in pauses. */
void console_draw(struct ui *ui, struct run_screen *screen, struct rect page);

/* A line of figures and a bar. */
void console_draw_progress(struct ui *ui, struct rect *area, const struct acquisition *acquisition);

void run_report_draw(struct ui *ui, struct run_screen *screen, struct rect page);
