/* Calibration's two screens: a form that is already filled in and, after the session, its result.
 */
#pragma once

#include "app/window/model_task.h"
#include "app/window/screens/live.h"
#include "app/window/screens/result_view.h"

struct calibrate_screen {
    struct dialogs *dialogs;
    struct session_form *form;

    char participant[PARTICIPANT_SIZE];
    struct paradigm paradigm;
    bool chosen[PROMPTS_MAX];
    bool checks_rig;
};

struct calibration_result {
    struct navigation *navigation;
    struct opener *opener;
    const struct acquisition *acquisition;
    const struct symbols *symbols;
    struct calibrate_screen *calibrate;
    struct live_screen *live;
    struct model_task task;

    struct result_view view;
};

extern const struct screen calibrate_screen, calibration_result;

/* Begins the rig's check, or the calibration itself, with the present acquisition's participant,
 * source and speed. */
void calibrate_begin_again(struct calibrate_screen *screen, bool rig_check);

/* A callback, of a calibration_result. It opens the finished calibration, trains on it, and shows
 * the readout. */
void calibration_result_open(void *context);
