/* Leads from the rig's check through the calibration to its readout and model. */
#pragma once

#include "app/window/app.h"

#define CALIBRATION_PRESET "calibration"

/* Opens the acquisition for the rig's check, or for the calibration itself. Shows any error. */
void calibration_begin(struct app *app, const struct session_settings *settings, double speed,
                       bool rig_check);

/* The same with the present acquisition's participant, source and speed. */
void calibration_begin_again(struct app *app, bool rig_check);

/* Opens the acquisition's finished calibration, trains on it, and shows the readout. */
void calibration_conclude(struct app *app);

/* For the Calibrate screen's `enter`. True if it is to show a readout and not its form. */
bool calibration_enter(struct app *app);

bool calibration_has_readout(const struct app *app);
void calibration_show_form(struct app *app);
