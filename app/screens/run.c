/* The Run screen: instructions, the cues, pauses and faults. run_report.c has what follows a run.
 */
#include "app/screens/run_report.h"
#include "app/screens/stage.h"

/* Any faster, and the cues would be a flicker, which can set off a seizure. */
static const double fastest_shown = 2;
static const tick_t status_frame = 250 * TICK_MILLISECOND;

static void begin_run(struct app *app)
{
    struct sitting *sitting = &app->sitting;
    struct error error;
    char poor[256];
    if (!sitting->contact_overridden && run_poor_contact(sitting->device, poor, sizeof poor)) {
        sitting->stage = SITTING_FITTING;
    } else if (!sitting_start_run(sitting, &error)) {
        sitting->stage = SITTING_FITTING;
        app_show_error(app, "The run cannot start", &error);
    }
}

static void draw_briefing(struct app *app, struct rect stage)
{
    struct ui *ui = &app->ui;
    const struct session *session = app->sitting.session;
    enum modality modality = session->settings.modality;
    const char *text = session->paradigm.instructions[modality];
    struct type reading = {22, WEIGHT_REGULAR, COLOUR_CUE};
    stage_clear(app);
    struct rect box = centred(inset(stage, GAP_LARGE, 56), 760,
                              168 + ui_paragraph_height(ui, 760, reading, text));
    ui_text(ui, cut_top(&box, 48), (struct type){32, WEIGHT_BOLD, COLOUR_TEXT}, ALIGN_LEFT,
            modality == MODALITY_INNER ? "Inner speech" : "Imagined speech");
    cut_top(&box, GAP_LARGE);
    struct rect row = cut_bottom(&box, CONTROL_HEIGHT);
    ui_paragraph(ui, &box, reading, ALIGN_LEFT, text);
    if (ui_button_left(ui, &row, "Begin", BUTTON_PRIMARY) || ui_key(ui, SDLK_SPACE)) {
        begin_run(app);
    }
    if (ui_button_left(ui, &row, "Back", BUTTON_QUIET) || ui_key(ui, SDLK_ESCAPE)) {
        app->sitting.stage = SITTING_FITTING;
    }
    ui_text(ui, row, TYPE_MUTED, ALIGN_RIGHT, "Space begins, and pauses. Esc stops.");
}

static void draw_run_progress(struct ui *ui, struct rect *area, const struct run *run)
{
    size_t done = script_completed(&run->script);
    size_t total = script_total(&run->script);
    double left = (double)(total - done) * paradigm_trial_seconds(&run->session->paradigm);
    struct rect row = cut_top(area, ROW_HEIGHT);
    ui_text(ui, row, TYPE_BODY, ALIGN_LEFT, phrase("%zu of %zu trials", done, total));
    ui_text(ui, row, TYPE_MUTED, ALIGN_RIGHT, phrase("%s to go", phrase_duration(left)));
    ui_progress_bar(ui, cut_top(area, GAP_SMALL), (double)done / (double)total);
    cut_top(area, GAP);
}

static void draw_hurry(struct app *app, struct rect stage)
{
    stage_clear(app);
    struct rect box = centred(stage, 480, 100);
    ui_text(&app->ui, cut_top(&box, 40), TYPE_TITLE, ALIGN_LEFT,
            phrase("Fast-forwarding at %g×", app->sitting.speed));
    draw_run_progress(&app->ui, &box, &app->sitting.run);
}

struct notice {
    enum tone tone;
    const char *title, *text;
};

static struct notice stream_notice(struct sitting *sitting)
{
    const struct run *run = &sitting->run;
    const struct device_status *status = &run->status;
    char poor[256];
    if (run->state == RUN_FAULT) {
        return (struct notice){TONE_DANGER, stream_state_title(status->state),
                               phrase("%s%sSotto keeps trying to reconnect.",
                                      status->problem.message,
                                      *status->problem.message ? " " : "")};
    }
    if (run_poor_contact(sitting->device, poor, sizeof poor)) {
        return (struct notice){TONE_WARNING, "Poor contact",
                               phrase("Refit %s before you go on.", poor)};
    }
    if (status->battery != NOT_REPORTED && status->battery <= LOW_BATTERY_PERCENT) {
        return (struct notice){TONE_WARNING, "Low battery",
                               phrase("The headset has %d%% left.", status->battery)};
    }
    return (struct notice){TONE_GOOD,
                           run->after_fault ? "The signal is back" : "The signal is good",
                           "Go on when the participant is ready."};
}

static void draw_pause(struct app *app, struct rect stage)
{
    struct ui *ui = &app->ui;
    struct run *run = &app->sitting.run;
    struct notice notice = stream_notice(&app->sitting);
    const double width = 560;
    const char *cost = run->spoiled_by_pause
                           ? "The trial that was cut short is marked, and will be repeated."
                           : "No trial was cut short.";
    stage_clear(app);
    struct rect box = centred(stage, width + 2 * GAP_LARGE,
                              236 + ui_notice_height(ui, width, notice.title, notice.text));
    box = inset(ui_card(ui, box, NULL), GAP_SMALL, GAP_SMALL);
    ui_page_heading(ui, &box, "Paused", cost);
    draw_run_progress(ui, &box, run);
    ui_notice(ui, &box, notice.tone, notice.title, notice.text);
    struct rect row = cut_bottom(&box, CONTROL_HEIGHT);
    if (ui_button_right(ui, &row, "Go on",
                        run->state == RUN_PAUSED ? BUTTON_PRIMARY : BUTTON_DISABLED) ||
        ui_key(ui, SDLK_SPACE)) {
        run_resume(run);
    }
    if (ui_button_right(ui, &row, "Stop…", BUTTON_PLAIN)) {
        app->dialog = DIALOG_STOP;
    }
    ui_text(ui, row, TYPE_SMALL, ALIGN_LEFT, "Space goes on. Esc stops.");
    ui_redraw_in(ui, status_frame);
}

static void draw_running(struct app *app, struct rect stage)
{
    struct ui *ui = &app->ui;
    struct run *run = &app->sitting.run;
    if (run->state < RUN_ENDING && ui_key(ui, SDLK_ESCAPE)) {
        run_pause(run);
        app->dialog = DIALOG_STOP;
    } else if (run->state == RUN_CUEING && ui_key(ui, SDLK_SPACE)) {
        run_pause(run);
    }
    if (app->dialog == DIALOG_STOP) {
        stage_clear(app);
    } else if (run->state == RUN_PAUSED || run->state == RUN_FAULT) {
        draw_pause(app, stage);
    } else if (app->sitting.speed > fastest_shown) {
        draw_hurry(app, stage);
    } else {
        stage_draw(app, &run->shown);
    }
}

static void draw(struct app *app, void *state, struct rect page)
{
    (void)state;
    struct ui *ui = &app->ui;
    enum sitting_stage stage = app->sitting.stage;
    if (stage == SITTING_BRIEFING) {
        draw_briefing(app, page);
    } else if (stage == SITTING_RUNNING) {
        draw_running(app, page);
    } else if (stage == SITTING_SAVING || stage == SITTING_REPORT) {
        run_report_draw(app, page);
    } else {
        bool open = stage == SITTING_FITTING;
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
    {"Esc", "Stop the run, after asking"},
    {0},
};

const struct screen run_screen = {"Run", 0, keys, draw};
