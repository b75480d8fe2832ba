/* The whole window. Only app.c, which wires its parts together, and loop.c, which turns them, may
 * include this: every other part holds pointers to just the parts that it uses. */
#pragma once

#include "app/window/app.h"
#include "app/window/cue_player.h"
#include "app/window/demo_guide.h"
#include "app/window/preferences.h"
#include "app/window/screens/headset.h"
#include "app/window/screens/home.h"
#include "app/window/screens/review/review_screen.h"
#include "app/window/screens/run.h"
#include "app/window/screens/setup/setup.h"
#include "app/window/shell.h"

struct app {
    enum video_kind video;
    struct window window;
    struct ui ui;
    struct shell shell;
    struct navigation navigation;
    struct dialogs dialogs;
    struct background background;
    struct preferences preferences;
    struct symbols symbols;
    struct demo_guide guide;

    char out[PATH_SIZE]; /* the dataset that Home lists */
    struct workspace workspace;
    struct opener opener;

    struct acquisition acquisition;
    struct media media;
    struct session_flow flow;
    struct session_form form;
    struct participant_window participant;
    struct cue_player cue_player;

    struct {
        struct home_screen home;
        struct setup_screen setup;
        struct headset_screen headset;
        struct run_screen run;
        struct review_screen review;
        struct train_screen train;
        struct live_screen live;
        struct browser_screen browser;
        struct voice_screen voice;
        struct calibrate_screen calibrate;
        struct calibration_result calibration_result;
    } screens;

    tick_t last_frame;
    bool quitting;
    bool failed; /* the program is to end with `failure` */
    struct error failure;
};

/* The two halves of app_run: opening the window, and one turn of the loop, which is false once
 * the program should end. */
bool app_open_window(struct app *app, struct error *error);
bool app_turn(struct app *app);
