/* The main loop: input, background work, cues, and a frame only when something has changed. */
#include <stdlib.h>

#include "app/window/app.h"
#include "app/window/calibration.h"
#include "app/window/cue_player.h"
#include "app/window/preferences.h"
#include "app/window/shell.h"
#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/files.h"
#include "base/os/process.h"

static const tick_t longest_wait = 100 * TICK_MILLISECOND; /* so that signals are noticed */
static const tick_t busy_wait = 20 * TICK_MILLISECOND;
static const tick_t decision_wait = 2 * TICK_MILLISECOND;  /* for a trial's last sample */
static const tick_t shortest_frame = 8 * TICK_MILLISECOND; /* where nothing else limits the rate */

static void take_drop(struct app *app, const SDL_DropEvent *drop)
{
    bool free_to_open = !app->job.active && !acquisition_is_busy(&app->acquisition);
    struct error error;
    if (free_to_open && drop->type == SDL_DROPBEGIN) {
        workspace_want_nothing(&app->workspace);
    } else if (free_to_open && drop->type == SDL_DROPFILE &&
               !string_list_add(&app->workspace.wanted, &error, "%s", drop->file)) {
        app_show_error(app, "Cannot open that", &error);
    } else if (free_to_open && drop->type == SDL_DROPCOMPLETE && app->workspace.wanted.count > 0) {
        app->dialog = DIALOG_NONE;
        app_load_wanted(app, SCREEN_REVIEW);
    }
    SDL_free(drop->file);
}

/* True for what happens in the participant's own window, keys aside, which the console takes. */
static bool take_stage_event(struct app *app, const SDL_Event *event)
{
    bool is_mouse = event->type >= SDL_MOUSEMOTION && event->type <= SDL_MOUSEWHEEL;
    bool in_stage = event->window.windowID == SDL_GetWindowID(participant_window(app)->handle);
    if (event->type == SDL_MOUSEBUTTONDOWN && in_stage &&
        app->acquisition.stage == ACQUISITION_RUNNING) {
        run_click(&app->acquisition.run);
    }
    app->stage.stale |= event->type == SDL_WINDOWEVENT && in_stage;
    return is_mouse && in_stage && participant_window_is_apart(app);
}

/* Takes events up to the first click or key. */
static void take_events(struct app *app, tick_t wait)
{
    SDL_Event event;
    int milliseconds = (int)(MAX(wait, 0) / TICK_MILLISECOND);
    for (int more = SDL_WaitEventTimeout(&event, milliseconds); more;
         more = SDL_PollEvent(&event)) {
        if (take_stage_event(app, &event)) {
            continue;
        }
        if (event.type == SDL_QUIT ||
            (event.type == SDL_WINDOWEVENT && event.window.event == SDL_WINDOWEVENT_CLOSE)) {
            app->quitting = true;
        } else if (event.type >= SDL_DROPFILE && event.type <= SDL_DROPCOMPLETE) {
            take_drop(app, &event.drop);
        }
        bool acts = ui_take_event(&app->ui, &event, app->window.points_a_unit);
        /* A moving mouse must not delay a cue, and the console redraws by itself. */
        if (event.type != SDL_KEYUP &&
            !(event.type == SDL_MOUSEMOTION && acquisition_is_busy(&app->acquisition))) {
            app->ui.redraw_at = 0;
        }
        if (acts) {
            app->last_input = tick_now();
            break;
        }
    }
}

static void collect_task(struct app *app)
{
    if (app->job.active && app->quitting) {
        app->job.progress.cancel_requested = true;
    }
    if (!job_collect(&app->job, false)) {
        return;
    }
    app->ui.redraw_at = 0;
    if (app->job.ok) {
        app->task.succeeded(app, app->task.context);
    } else if (app->job.error.kind == ERROR_NEEDS_RATE) {
        app->dialog = DIALOG_RATE;
        ui_focus(&app->ui, "rate");
    } else if (app->job.error.kind != ERROR_CANCELLED) {
        app_show_error(app, "That did not work", &app->job.error);
    }
}

static void note_finished_runs(struct app *app)
{
    const struct run_list *runs = &app->acquisition.session->runs;
    while (!app->failed && app->runs_noted < runs->count) {
        app->failed = !run_list_add(&app->runs, &runs->runs[app->runs_noted++], &app->failure);
    }
}

static void follow_acquisition(struct app *app)
{
    struct acquisition *acquisition = &app->acquisition;
    enum run_state state = acquisition->run.state;
    if (app->quitting && acquisition->stage == ACQUISITION_RUNNING) {
        run_stop(&acquisition->run);
    }
    if (!app->quitting || acquisition_is_busy(acquisition)) {
        acquisition_update(acquisition);
    }
    if (acquisition->stage == ACQUISITION_RUNNING &&
        (acquisition->run.state_since != app->known_state_since ||
         acquisition->run.state != state || acquisition->live.decoded != app->known_decisions)) {
        app->known_decisions = acquisition->live.decoded;
        app->known_state_since = acquisition->run.state_since;
        app->stage.stale = true;
        app->ui.redraw_at = 0;
    }
    if (acquisition->stage == app->known_stage) {
        return;
    }
    app->known_stage = acquisition->stage;
    app->pace.speed = 0;
    app->stage.stale = true;
    app->dialog = app->dialog == DIALOG_STOP ? DIALOG_NONE : app->dialog;
    if (acquisition->stage != ACQUISITION_CLOSED) {
        app_go(app, acquisition->stage == ACQUISITION_FITTING ? SCREEN_HEADSET : SCREEN_RUN);
    }
    if (acquisition->stage == ACQUISITION_FITTING || acquisition->stage == ACQUISITION_REPORT) {
        note_finished_runs(app);
    }
    if (acquisition->stage == ACQUISITION_REPORT && (acquisition->unattended || app->quitting)) {
        app->quitting = true;
        if (acquisition->failed) {
            app->failed = true;
            app->failure = acquisition->failure;
        }
    } else if (acquisition->stage == ACQUISITION_REPORT && !acquisition->failed &&
               session_is_calibration(acquisition->session) &&
               trial_plan_remaining(&acquisition->session->plan) == 0) {
        calibration_conclude(app);
    }
}

/* With SOTTO_TRANSCRIPT set, that file gets each frame's text and where it lies, for tests. */
static bool draw_frame(struct app *app, struct error *error)
{
    const char *transcript_path = environment_get("SOTTO_TRANSCRIPT");
    struct ui *ui = &app->ui;
    if (!window_fit(&app->window, &ui->canvas, error)) {
        return false;
    }
    ui->transcript =
        transcript_path ? file_open(phrase("%s.part", transcript_path), FILE_OVERWRITE) : NULL;
    ui_begin(ui);
    shell_draw(app);
    ui_end(ui);
    bool ok = window_load(&app->window, &ui->canvas, error);
    if (ok) {
        window_present(&app->window);
    }
    if (ui->transcript && fclose(ui->transcript) == 0) {
        file_rename(phrase("%s.part", transcript_path), transcript_path);
    }
    ui->transcript = NULL;
    return ok;
}

static tick_t time_to_wait(const struct app *app)
{
    const struct acquisition *acquisition = &app->acquisition;
    bool busy = app->job.active || acquisition_is_busy(acquisition) || app->guide;
    tick_t wait = MIN(busy ? busy_wait : longest_wait, app->ui.redraw_at - tick_now());
    if (acquisition->stage == ACQUISITION_FITTING && acquisition->unattended &&
        acquisition->speed != 1) {
        return 0;
    }
    wait = live_is_waiting(&acquisition->live) && acquisition_is_busy(acquisition)
               ? MIN(wait, decision_wait)
               : wait;
    return acquisition->stage == ACQUISITION_RUNNING ? MIN(wait, cue_player_slack(app)) : wait;
}

static void fail_and_quit(struct app *app, const struct error *error)
{
    if (!app->failed) {
        app->failure = *error;
    }
    app->failed = app->quitting = true;
}

bool app_run(struct app *app, struct error *error)
{
    if (!window_open(&app->window, "Sotto", 0, error)) {
        return false;
    }
    window_resize(&app->window, app->window_width, app->window_height);
    if (!window_fit(&app->window, &app->ui.canvas, error)) {
        return false;
    }
    interrupt_catch();
    app_go(app, app->screen);
    for (tick_t drawn = 0;
         !app->quitting || acquisition_is_busy(&app->acquisition) || app->job.active;) {
        take_events(app, time_to_wait(app));
        app->quitting |= interrupt_requested();
        collect_task(app);
        follow_acquisition(app);
        if (app->guide && !app->quitting) {
            app->guide(app, app->guide_context);
        }
        window_set_full_screen(&app->window,
                               shell_shows_participant(app) && !app->acquisition.stays_windowed);
        SDL_ShowCursor(
            !cue_player_is_live(app) || app->acquisition.stays_windowed ||
            (participant_window_is_apart(app) && SDL_GetMouseFocus() == app->window.handle));
        if (!participant_window_follow(app, error) ||
            (app->acquisition.stage == ACQUISITION_RUNNING && !cue_player_play(app, error))) {
            fail_and_quit(app, error);
        }
        if (tick_now() >= app->ui.redraw_at) {
            tick_sleep_until(drawn + shortest_frame);
            drawn = tick_now();
            if (!draw_frame(app, error)) {
                fail_and_quit(app, error);
            }
        }
    }
    preferences_keep(app);
    *error = app->failure;
    return !app->failed;
}
