/* The Run screen: instructions, the cues, pauses and faults. run_report.c has what follows a run.
 */
#include "app/window/screens/console.h"
#include "app/window/screens/participant_view.h"
#include "app/window/screens/run_insight.h"
#include "app/window/screens/run_report.h"

static void begin_run(struct app *app)
{
    struct acquisition *acquisition = &app->acquisition;
    struct error error;
    char poor[256];
    if (!acquisition->contact_overridden &&
        run_poor_contact(acquisition->device, poor, sizeof poor)) {
        acquisition->stage = ACQUISITION_FITTING;
    } else if (!acquisition_start_run(acquisition, &error)) {
        acquisition->stage = ACQUISITION_FITTING;
        app_show_error(app, "The run cannot start", &error);
    }
}

static void draw_briefing(struct app *app, struct rect page)
{
    struct ui *ui = &app->ui;
    if (!participant_window_is_apart(app)) {
        stage_clear(app, ui);
    }
    struct rect row = participant_view_draw_briefing(app, ui, page);
    if (ui_button_left(ui, &row, "Begin", BUTTON_PRIMARY) || ui_key(ui, SDLK_SPACE)) {
        begin_run(app);
    }
    if (ui_button_left(ui, &row, "Back", BUTTON_QUIET) || ui_key(ui, SDLK_ESCAPE)) {
        app->acquisition.stage = ACQUISITION_FITTING;
    }
    ui_text(ui, row, TYPE_MUTED, ALIGN_RIGHT, "Space begins, and pauses. Esc stops.");
}

static void draw_hurry(struct app *app, struct rect stage)
{
    stage_clear(app, &app->ui);
    bool has_insight = run_insight_name(&app->acquisition);
    struct rect box = has_insight ? centred(stage, 720, 480) : centred(stage, 480, 100);
    ui_text(&app->ui, cut_top(&box, 40), TYPE_TITLE, ALIGN_LEFT,
            phrase("Fast-forwarding at %g×", app->acquisition.speed));
    console_draw_progress(&app->ui, &box, &app->acquisition);
    if (has_insight) {
        run_insight_draw(app, ui_card(&app->ui, box, NULL));
    }
}

static void take_keys(struct app *app)
{
    struct ui *ui = &app->ui;
    struct run *run = &app->acquisition.run;
    if (run->state < RUN_ENDING && ui_key(ui, SDLK_ESCAPE)) {
        run_pause(run);
        app->dialog = DIALOG_STOP;
    } else if (ui_key(ui, SDLK_SPACE)) {
        (run->state == RUN_CUEING ? run_pause : run_resume)(run);
    } else if (run->state == RUN_CUEING && ui_key(ui, SDLK_RETURN)) {
        run_click(run);
    }
}

static void draw_running(struct app *app, struct console *console, struct rect page)
{
    struct ui *ui = &app->ui;
    const struct run *run = &app->acquisition.run;
    if (participant_window_is_apart(app) || run->script.plan->timed) {
        console_draw(app, console, page);
    } else if (run->state == RUN_PAUSED || run->state == RUN_FAULT) {
        stage_clear(app, ui);
        cut_top(&page, GAP);
        console_draw(app, console, inset(page, GAP_LARGE, 20));
    } else if (app->acquisition.speed > FASTEST_SHOWN_SPEED) {
        draw_hurry(app, page);
    } else {
        participant_view_draw(app, ui, &run->shown);
    }
    take_keys(app);
}

static void destroy(void *state)
{
    live_view_destroy(&((struct console *)state)->view);
}

static void enter(struct app *app, void *state)
{
    (void)app;
    destroy(state);
    ((struct console *)state)->notes_added = 0;
}

static void draw(struct app *app, void *state, struct rect page)
{
    struct ui *ui = &app->ui;
    enum acquisition_state stage = app->acquisition.stage;
    if (stage == ACQUISITION_BRIEFING) {
        draw_briefing(app, page);
    } else if (stage == ACQUISITION_RUNNING) {
        draw_running(app, state, page);
    } else if (stage == ACQUISITION_SAVING || stage == ACQUISITION_REPORT) {
        run_report_draw(app, page);
    } else {
        bool open = stage == ACQUISITION_FITTING;
        const char *next = open ? "Check the headset" : "Set up a session";
        struct rect row =
            ui_empty_state(ui, page, "No run is under way",
                           "A run starts from the Headset step, once a session is set "
                           "up and the contacts are good.");
        if (ui_button(ui, centred(row, ui_button_width(ui, next), row.h), next, BUTTON_PRIMARY)) {
            app_go(app, open ? SCREEN_HEADSET : SCREEN_SETUP);
        }
    }
}

static const struct key_help keys[] = {
    {"Space", "Begin, pause, or go on"},
    {"R", "Repeat this trial, from the console"},
    {"Click, Enter", "End a self-paced phase"},
    {"Esc", "Stop the run, after asking"},
    {0},
};

const struct screen run_screen = {"Run", sizeof(struct console), keys, draw, enter, destroy};
