/* The window, as the commands that open it see it. For the main thread only. */
#pragma once

#include "analysis/evaluation/readout.h"
#include "app/window/session_flow.h"
#include "study/workspace.h"

struct app;

/* Starts SDL. No window opens until app_run. `out` is the dataset that Home lists. */
struct app *app_create(const char *out, struct error *error);

/* Returns when the window is closed, a signal asks for that, or an unattended acquisition ends. Any
 * run is finished and saved first. */
bool app_run(struct app *app, struct error *error);

/* Takes NULL too. */
void app_destroy(struct app *app);

/* Fails, with the remedy, unless the user can see a window or has asked for an invisible one. */
bool app_needs_display(const struct app *app, const char *alternative, struct error *error);
bool app_is_visible(const struct app *app);

/* What a command may set up before app_run. */
struct session_flow *app_session_flow(struct app *app);
struct workspace *app_workspace(struct app *app);
void app_start_at(struct app *app, enum screen_id screen);
void app_recall_preferences(struct app *app);
void app_use_participant_window(struct app *app, bool separate);

/* Has a guide press the buttons from the Headset screen to the readout, and then quit if asked. */
void app_guide_demo(struct app *app, bool quits);

/* The Train screen's readout, which is empty until it has trained. */
const struct readout *app_readout(const struct app *app);
