/* The window's state, and what screens and commands ask of it. For the main thread only. */
#pragma once

#include "analysis/evaluation/readout.h"
#include "app/window/acquisition.h"
#include "app/window/model_task.h"
#include "app/window/participant_window.h"
#include "app/window/screens/screen.h"
#include "app/window/screens/source_form.h"
#include "app/window/screens/training_curves.h"
#include "app/window/symbols.h"
#include "app/window/widgets/controls.h"
#include "app/window/widgets/panels.h"
#include "app/window/window.h"
#include "study/workspace.h"

#define DEFAULT_OUT "recordings"

enum dialog { DIALOG_NONE, DIALOG_MESSAGE, DIALOG_KEYS, DIALOG_RATE, DIALOG_STOP };

/* Work that the user waits for, behind a progress bar. */
struct task_spec {
    const char *title;
    bool cancellable;
    job_work *work;
    void *context;
    /* Called on the main thread. A failure gets a message by itself. */
    void (*succeeded)(struct app *app, void *context);
};

struct app {
    enum video_kind video;
    struct window window;
    int window_width, window_height; /* to open with; or 0 */
    bool remembers;                  /* its settings, for the next start */
    struct ui ui;
    struct participant_window stage;
    struct symbols symbols;
    char out[PATH_SIZE]; /* the dataset that Home lists */

    enum screen_id screen;
    enum screen_id browsing_for; /* the step that opened the file browser */
    void *screen_states[SCREEN_COUNT];
    enum dialog dialog;
    const char *message_title;
    struct error message;
    char rate_text[16];
    struct task_spec task;
    struct job job;
    struct training_watch watch; /* of that job */

    struct source_form source;
    struct acquisition acquisition;
    size_t known_decisions;
    enum acquisition_state known_stage;
    tick_t known_state_since; /* of the run */
    struct run_list runs;     /* finished while the window was open */
    size_t runs_noted;        /* of the acquisition's session */
    struct pace {
        tick_t real, planned; /* when the present hurry began, by each clock */
        double speed;
    } pace;

    struct workspace workspace;
    enum screen_id after_load;
    struct readout readout; /* the latest, or empty */
    bool train_at_once;     /* the Train screen presses its own button */

    struct model_task model_task;
    char model_path[PATH_SIZE]; /* the latest made or chosen, or "" */
    struct {
        char prompts[4 * LABEL_SIZE]; /* "A,B"; or "" for the preset's */
        unsigned generation;          /* the workspace's, while that is the calibration; or 0 */
        bool trained;
    } calibration;

    /* The demo's: it is called on every turn of the loop, and may show a line in the top bar. */
    void (*guide)(struct app *app, void *context);
    void *guide_context;
    const char *guide_caption;
    tick_t last_input;

    bool quitting;
    bool failed; /* the program is to end with `failure` */
    struct error failure;
};

/* Starts SDL, so that `video` can be looked at. No window opens until app_run. */
struct app *app_create(const char *out, struct error *error);

/* Returns when the window is closed, a signal asks for that, or an unattended acquisition ends. Any
 * run is finished and saved first. */
bool app_run(struct app *app, struct error *error);

/* Takes NULL too. */
void app_destroy(struct app *app);

/* Fails, with the remedy, unless the user can see a window or has asked for an invisible one. */
bool app_needs_display(const struct app *app, const char *alternative, struct error *error);

void app_go(struct app *app, enum screen_id screen);
/* Opens the file browser on behalf of the step that is showing. */
void app_browse(struct app *app);

void app_show_error(struct app *app, const char *title, const struct error *error);
void app_start_task(struct app *app, struct task_spec task);

/* Opens an acquisition for the session, which it takes over, and goes to the Headset screen. */
bool app_begin_acquisition(struct app *app, struct session *session, struct error *error);

/* The same for screens, which show a failure. `session` is NULL if `error` already holds one. */
void app_offer_acquisition(struct app *app, struct session *session, double speed,
                           struct error *error);

/* Closes an acquisition that has not begun, or has nothing left to record. */
void app_close_idle_acquisition(struct app *app);

/* Loads `workspace.wanted`, or one path, and then goes to a screen. A model opens in Live. */
void app_load_wanted(struct app *app, enum screen_id then);
void app_open(struct app *app, const char *path, enum screen_id then);

/* Adds one path to those that are open, or takes it away, and then goes to Train. */
void app_set_open(struct app *app, const char *path, bool open);
