#include "app/window/app.h"

#include <stdlib.h>
#include <string.h>

#include "app/window/preferences.h"
#include "base/memory.h"
#include "base/text.h"
#include "session/model_file.h"

struct app *app_create(const char *out, struct error *error)
{
    struct app *app = allocate(1, sizeof *app, error);
    if (!app) {
        return NULL;
    }
    app->acquisition.speed = 1;
    app->ui.input.mouse = (struct point){-1, -1};
    bool ok = path_format(app->out, error, "%s", out) && video_start(&app->video, error) &&
              (app->ui.fonts = fonts_create(error)) && symbols_load(&app->symbols, error);
    for (enum screen_id id = 0; ok && id < SCREEN_COUNT; id++) {
        ok = (app->screen_states[id] = allocate(1, screens[id]->state_size, error));
    }
    if (!ok) {
        app_destroy(app);
        return NULL;
    }
    app->stage.wanted = app->video == VIDEO_VISIBLE && SDL_GetNumVideoDisplays() > 1;
    return app;
}

void app_destroy(struct app *app)
{
    if (!app) {
        return;
    }
    app->job.progress.cancel_requested = true;
    job_collect(&app->job, true);
    acquisition_close(&app->acquisition);
    for (enum screen_id id = 0; id < SCREEN_COUNT; id++) {
        if (app->screen_states[id] && screens[id]->destroy) {
            screens[id]->destroy(app->screen_states[id]);
        }
        free(app->screen_states[id]);
    }
    readout_destroy(&app->readout);
    readout_destroy(&app->model_task.readout);
    workspace_destroy(&app->workspace);
    run_list_destroy(&app->runs);
    symbols_destroy(&app->symbols);
    participant_window_close(&app->stage);
    canvas_destroy(&app->ui.canvas);
    fonts_destroy(app->ui.fonts);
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

void app_go(struct app *app, enum screen_id screen)
{
    app->screen = screen;
    app->ui.redraw_at = 0;
    ui_focus(&app->ui, NULL);
    if (screens[screen]->enter) {
        screens[screen]->enter(app, app->screen_states[screen]);
    }
}

void app_browse(struct app *app)
{
    app->browsing_for = app->screen < SCREEN_STEPS ? app->screen : SCREEN_HOME;
    app_go(app, SCREEN_BROWSER);
}

void app_show_error(struct app *app, const char *title, const struct error *error)
{
    app->dialog = DIALOG_MESSAGE;
    app->message_title = title;
    app->message = *error;
    app->ui.redraw_at = 0;
    ui_focus(&app->ui, NULL);
}

void app_start_task(struct app *app, struct task_spec task)
{
    if (!app->job.active) {
        app->task = task;
        job_start(&app->job, task.work, task.context);
    }
}

bool app_begin_acquisition(struct app *app, struct session *session, struct error *error)
{
    app->runs_noted = 0;
    preferences_keep(app);
    if (!acquisition_open(&app->acquisition, session, app->ui.fonts, error)) {
        return false;
    }
    app_go(app, SCREEN_HEADSET);
    return true;
}

void app_offer_acquisition(struct app *app, struct session *session, double speed,
                           struct error *error)
{
    if (session) {
        acquisition_close(&app->acquisition);
        app->acquisition.speed = speed;
    }
    if (!session || !app_begin_acquisition(app, session, error)) {
        app_show_error(app, "The session cannot start", error);
    }
}

void app_close_idle_acquisition(struct app *app)
{
    const struct session *session = app->acquisition.session;
    if (!acquisition_is_busy(&app->acquisition) &&
        (!session || session->number == 0 || trial_plan_remaining(&session->plan) == 0)) {
        acquisition_close(&app->acquisition);
    }
}

static void adopt_workspace(struct app *app, void *context)
{
    workspace_adopt(context);
    readout_destroy(&app->readout);
    app_go(app, app->after_load);
}

void app_load_wanted(struct app *app, enum screen_id then)
{
    const struct string_list *wanted = &app->workspace.wanted;
    if (wanted->count == 1 && model_file_recognise(wanted->items[0])) {
        text_copy(app->model_path, sizeof app->model_path, wanted->items[0]);
        app_go(app, SCREEN_LIVE);
        return;
    }
    app->after_load = then;
    app_start_task(
        app, (struct task_spec){"Opening", true, workspace_load, &app->workspace, adopt_workspace});
}

void app_open(struct app *app, const char *path, enum screen_id then)
{
    struct error error;
    if (app->job.active) {
        return;
    }
    workspace_want_nothing(&app->workspace);
    if (string_list_add(&app->workspace.wanted, &error, "%s", path)) {
        app_load_wanted(app, then);
    } else {
        app_show_error(app, "Cannot open that", &error);
    }
}

void app_set_open(struct app *app, const char *path, bool open)
{
    struct workspace *workspace = &app->workspace;
    struct error error;
    string_list_destroy(&workspace->wanted);
    bool ok = true;
    for (size_t i = 0; ok && i < workspace->paths.count; i++) {
        ok = strcmp(workspace->paths.items[i], path) == 0 ||
             string_list_add(&workspace->wanted, &error, "%s", workspace->paths.items[i]);
    }
    if (!ok || (open && !string_list_add(&workspace->wanted, &error, "%s", path))) {
        app_show_error(app, "Cannot open that", &error);
    } else if (workspace->wanted.count > 0) {
        app_load_wanted(app, SCREEN_TRAIN);
    }
}
