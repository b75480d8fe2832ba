/* Makes the window's parts, and gives each of them the others that it uses. */
#include <stdlib.h>

#include "app/window/app_parts.h"
#include "base/memory.h"

static void wire_parts(struct app *app)
{
    struct ui *ui = &app->ui;
    struct navigation *navigation = &app->navigation;
    struct acquisition *acquisition = &app->acquisition;
    navigation->ui = app->dialogs.ui = ui;
    app->media.ui = ui;
    acquisition->front = media_front(&app->media);
    app->background = (struct background){ui, &app->dialogs};
    app->opener = (struct opener){&app->workspace, &app->background, live_screen_open_model,
                                  &app->screens.live};
    app->flow = (struct session_flow){
        acquisition, navigation, &app->dialogs, .opening = {preferences_keep, &app->preferences},
        .calibrated = {calibration_result_open, &app->screens.calibration_result}};
    app->form = (struct session_form){&app->flow, app->out};
    app->participant = (struct participant_window){
        &app->window, ui, {acquisition, &app->media.cues, &app->symbols}};
    app->cue_player = (struct cue_player){acquisition, &app->media, &app->participant};
    app->shell = (struct shell){navigation,      &app->dialogs, &app->background,
                                &app->workspace, acquisition,   &app->participant};
    app->preferences =
        (struct preferences){&app->window, navigation, &app->form, &app->participant};
    app->guide = (struct demo_guide){&app->flow, &app->opener, &app->screens.train};
}

/* A screen's row gives the first fields of its struct, in their order. */
#define ADD_SCREEN(ID, NAME, TYPE, ...)                                                            \
    app->screens.NAME = (struct TYPE){__VA_ARGS__};                                                \
    navigation_add(navigation, ID, &(TYPE), &app->screens.NAME)

static void wire_screens(struct app *app)
{
    struct navigation *navigation = &app->navigation;
    struct dialogs *dialogs = &app->dialogs;
    struct background *background = &app->background;
    struct acquisition *acquisition = &app->acquisition;
    struct opener *opener = &app->opener;
    struct session_form *form = &app->form;
    struct browser_screen *browser = &app->screens.browser;
    struct live_screen *live = &app->screens.live;
    const struct symbols *symbols = &app->symbols;
    const struct model_task model_task = {background, &app->workspace, app->out};
    ADD_SCREEN(SCREEN_HOME, home, home_screen, navigation, dialogs, background, opener, form,
               browser);
    ADD_SCREEN(SCREEN_SETUP, setup, setup_screen, &app->ui, dialogs, form, &app->media,
               &app->participant, &app->screens.voice);
    ADD_SCREEN(SCREEN_HEADSET, headset, headset_screen, navigation, dialogs, acquisition);
    ADD_SCREEN(SCREEN_RUN, run, run_screen, navigation, dialogs, opener, acquisition,
               &app->participant, &app->screens.calibrate, app->flow.calibrated);
    ADD_SCREEN(SCREEN_REVIEW, review, review_screen, navigation, dialogs, background,
               &app->workspace, symbols, browser);
    ADD_SCREEN(SCREEN_TRAIN, train, train_screen, navigation, dialogs, background, opener,
               &app->workspace, app->out, symbols, browser, live, model_task);
    ADD_SCREEN(SCREEN_LIVE, live, live_screen, navigation, dialogs, form, symbols, browser);
    ADD_SCREEN(SCREEN_BROWSER, browser, browser_screen, navigation, dialogs, opener);
    ADD_SCREEN(SCREEN_VOICE, voice, voice_screen, navigation, dialogs, &app->media);
    ADD_SCREEN(SCREEN_CALIBRATE, calibrate, calibrate_screen, dialogs, form);
    ADD_SCREEN(SCREEN_CALIBRATION_RESULT, calibration_result, calibration_result, navigation,
               opener, acquisition, symbols, &app->screens.calibrate, live, model_task);
}

struct app *app_create(const char *out, struct error *error)
{
    struct app *app = allocate(1, sizeof *app, error);
    if (!app) {
        return NULL;
    }
    wire_parts(app);
    wire_screens(app);
    app->acquisition.speed = 1;
    if (!path_format(app->out, error, "%s", out) || !video_start(&app->video, error) ||
        !ui_init(&app->ui, error) || !symbols_load(&app->symbols, error)) {
        app_destroy(app);
        return NULL;
    }
    app->cue_player.visible = app_is_visible(app);
    app->participant.wanted = app_is_visible(app) && SDL_GetNumVideoDisplays() > 1;
    return app;
}

void app_destroy(struct app *app)
{
    if (!app) {
        return;
    }
    background_destroy(&app->background);
    acquisition_close(&app->acquisition);
    navigation_destroy(&app->navigation);
    workspace_destroy(&app->workspace);
    run_list_destroy(&app->flow.runs);
    symbols_destroy(&app->symbols);
    participant_window_close(&app->participant);
    ui_destroy(&app->ui);
    window_close(&app->window);
    video_stop();
    free(app);
}

bool app_needs_display(const struct app *app, const char *alternative, struct error *error)
{
    return app->video != VIDEO_ABSENT ||
           FAIL(error, "There is no display to open a window on. Run Sotto on a desktop, or %s.",
                alternative);
}

bool app_is_visible(const struct app *app)
{
    return app->video == VIDEO_VISIBLE;
}

struct session_flow *app_session_flow(struct app *app)
{
    return &app->flow;
}

struct workspace *app_workspace(struct app *app)
{
    return &app->workspace;
}

void app_start_at(struct app *app, enum screen_id screen)
{
    app->navigation.current = screen;
}

void app_recall_preferences(struct app *app)
{
    preferences_recall(&app->preferences);
}

void app_use_participant_window(struct app *app, bool separate)
{
    app->participant.wanted = separate;
}

void app_guide_demo(struct app *app, bool quits)
{
    app->guide.active = true;
    app->guide.quits = quits;
}

const struct readout *app_readout(const struct app *app)
{
    return &app->screens.train.readout;
}
