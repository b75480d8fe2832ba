#include "app/window/participant_window.h"

#include "app/window/screens/participant_view.h"

bool participant_window_is_apart(const struct app *app)
{
    return app->stage.window.handle != NULL;
}

struct window *participant_window(struct app *app)
{
    return participant_window_is_apart(app) ? &app->stage.window : &app->window;
}

struct ui *stage_ui(struct app *app)
{
    return participant_window_is_apart(app) ? &app->stage.ui : &app->ui;
}

/* It fills a display that the operator's window is not on, if there is one. */
static bool open_apart(struct app *app, struct error *error)
{
    struct participant_window *stage = &app->stage;
    int displays = SDL_GetNumVideoDisplays();
    int display = displays > 1 && SDL_GetWindowDisplayIndex(app->window.handle) == 0;
    if (!window_open(&stage->window, "Sotto: participant", display, error)) {
        return false;
    }
    window_set_full_screen(&stage->window, displays > 1);
    stage->ui.fonts = app->ui.fonts;
    stage->stale = true;
    SDL_RaiseWindow(app->window.handle);
    return true;
}

bool participant_window_follow(struct app *app, struct error *error)
{
    struct participant_window *stage = &app->stage;
    if (!stage->wanted || app->acquisition.stage == ACQUISITION_CLOSED) {
        participant_window_close(stage);
        return true;
    }
    if (!participant_window_is_apart(app) && !open_apart(app, error)) {
        return false;
    }
    if (!stage->stale) {
        return true;
    }
    stage->stale = false;
    if (!window_fit(&stage->window, &stage->ui.canvas, error)) {
        return false;
    }
    participant_view_draw_apart(app);
    if (!window_load(&stage->window, &stage->ui.canvas, error)) {
        return false;
    }
    window_present(&stage->window);
    return true;
}

void participant_window_close(struct participant_window *stage)
{
    canvas_destroy(&stage->ui.canvas);
    window_close(&stage->window);
}
