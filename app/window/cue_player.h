/* Shows each cue of a running acquisition at its time, and stamps it as its frame is presented. */
#pragma once

#include "app/window/media.h"
#include "app/window/participant_window.h"

struct cue_player {
    struct acquisition *acquisition;
    struct media *media;
    struct participant_window *participant;
    bool visible; /* someone can see the window */

    /* Private. */
    struct pace {
        tick_t real, planned; /* when fast-forwarding began, by each clock */
        double speed;         /* 0 while it is not fast-forwarding */
    } pace;
    tick_t kept_time; /* when the window was last found to, on the run's clock */
    tick_t next_timing;
};

/* Does what is due in any run: at true pace a cue and its sounds, and when fast-forwarding, a
 * frame's worth of cues. */
bool cue_player_play(struct cue_player *player, struct error *error);

/* How long the loop may wait before it calls cue_player_play again. */
tick_t cue_player_slack(const struct cue_player *player);

/* Whether cues are being shown at true pace. */
bool cue_player_is_live(const struct cue_player *player);
