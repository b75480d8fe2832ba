/* Shows each cue of a running acquisition at its time, and stamps it as its frame is presented. */
#pragma once

#include "app/window/app.h"

/* Does what is due: at true pace a cue and its sounds, and when hurried, a frame's worth of cues.
 */
bool cue_player_play(struct app *app, struct error *error);

/* How long the loop may wait before it calls cue_player_play again. */
tick_t cue_player_slack(const struct app *app);

/* Whether cues are being shown at true pace. */
bool cue_player_is_live(const struct app *app);
