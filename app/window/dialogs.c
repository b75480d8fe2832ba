#include "app/window/shell.h"
#include "base/os/clock.h"
#include "base/text.h"

static const tick_t progress_frame = 60 * TICK_MILLISECOND;
static const tick_t progress_delay = 200 * TICK_MILLISECOND; /* quicker work shows no dialog */

static const struct key_help common_keys[] = {
    {"Tab, Shift+Tab", "Move between controls"},
    {"Space, arrows", "Use the control that has the focus"},
    {"Enter", "Press the highlighted button"},
    {"Ctrl+1, Ctrl+2, …", "Go to a step"},
    {"?, F1", "List the keys"},
    {"Ctrl+Q", "Quit, saving any run"},
    {0},
};

static double keys_height(const struct key_help *keys)
{
    double height = GAP_SMALL;
    for (; keys->keys; keys++) {
        height += 22;
    }
    return height;
}

static void draw_keys(struct ui *ui, struct rect *area, const struct key_help *keys)
{
    for (; keys->keys; keys++) {
        struct rect row = cut_top(area, 22);
        ui_text(ui, cut_left(&row, 160), TYPE_LABEL, ALIGN_LEFT, keys->keys);
        ui_text(ui, row, TYPE_MUTED, ALIGN_LEFT, keys->action);
    }
    cut_top(area, GAP_SMALL);
}

static void close_button(struct app *app, struct rect area)
{
    struct rect row = cut_bottom(&area, CONTROL_HEIGHT);
    if (ui_button_right(&app->ui, &row, "Close", BUTTON_PRIMARY) || ui_key(&app->ui, SDLK_ESCAPE)) {
        app->dialog = DIALOG_NONE;
    }
}

static void draw_keys_dialog(struct app *app)
{
    const struct screen *screen = screens[app->screen];
    struct rect area = ui_dialog(&app->ui, phrase("Keys: %s", screen->name), "",
                                 keys_height(screen->keys) + keys_height(common_keys) - GAP);
    area = (struct rect){area.x, area.y - GAP, area.w, area.h + GAP};
    draw_keys(&app->ui, &area, screen->keys);
    draw_keys(&app->ui, &area, common_keys);
    close_button(app, area);
}

static void draw_rate_dialog(struct app *app)
{
    struct ui *ui = &app->ui;
    struct rect area = ui_dialog(ui, "What is the sample rate?",
                                 "This file does not say how many samples it has a second. An EPOC "
                                 "records at 128 or 256 Hz.",
                                 0);
    double rate;
    ui_field(ui, cut_left(&area, 140), "rate", "Rate in Hz", app->rate_text, sizeof app->rate_text);
    bool valid = text_to_number(app->rate_text, &rate) && rate >= 1 && rate <= 1e5;
    if (ui_button_right(ui, &area, "Open at this rate", valid ? BUTTON_PRIMARY : BUTTON_DISABLED)) {
        app->dialog = DIALOG_NONE;
        app->workspace.rate = rate;
        app_load_wanted(app, app->after_load);
    }
    if (ui_button_right(ui, &area, "Cancel", BUTTON_PLAIN) || ui_key(ui, SDLK_ESCAPE)) {
        app->dialog = DIALOG_NONE;
    }
}

static void draw_stop_dialog(struct app *app)
{
    struct ui *ui = &app->ui;
    struct run *run = &app->acquisition.run;
    size_t kept = script_completed(&run->script);
    struct rect row = ui_dialog(ui, "Stop this run?",
                                phrase("It has %zu finished trial%s, which will be kept. You can "
                                       "carry on with the rest later.",
                                       kept, plural(kept)),
                                0);
    if (ui_button_right(ui, &row, "Stop and save", BUTTON_PRIMARY) || ui_key(ui, SDLK_y)) {
        app->dialog = DIALOG_NONE;
        run_stop(run);
    }
    if (ui_button_right(ui, &row, "Keep going", BUTTON_PLAIN) || ui_key(ui, SDLK_ESCAPE) ||
        ui_key(ui, SDLK_n)) {
        app->dialog = DIALOG_NONE;
    }
}

static void draw_progress(struct app *app)
{
    struct ui *ui = &app->ui;
    struct progress *progress = &app->job.progress;
    ui_redraw_in(ui, progress_frame);
    ui->inert = false;
    if (app->task.cancellable && ui_key(ui, SDLK_ESCAPE)) {
        progress->cancel_requested = true;
    }
    if (tick_now() - app->job.started < progress_delay) {
        return;
    }
    const char *stage = progress->stage;
    struct training_watch *watch = &app->watch;
    training_watch_update(watch, &app->job);
    double curves = watch->curve.count > 0 ? TRAINING_CURVES_HEIGHT : 0;
    struct rect area = ui_dialog(ui, app->task.title, stage ? stage : "Starting", curves + GAP);
    if (curves > 0) {
        training_curves_draw(ui, cut_top(&area, curves), &watch->curve);
    }
    ui_progress_bar(ui, cut_top(&area, GAP_SMALL), watch->fraction);
    struct rect row = cut_bottom(&area, CONTROL_HEIGHT);
    bool can_cancel = app->task.cancellable && !progress->cancel_requested;
    if (ui_button_right(ui, &row, "Cancel", can_cancel ? BUTTON_PLAIN : BUTTON_DISABLED)) {
        progress->cancel_requested = true;
    }
    ui_text(ui, row, TYPE_SMALL, ALIGN_LEFT,
            phrase("%s so far%s", phrase_duration(tick_to_seconds(tick_now() - app->job.started)),
                   training_watch_time_left(watch)));
}

void dialogs_draw(struct app *app)
{
    if (app->job.active) {
        draw_progress(app);
    } else if (app->dialog == DIALOG_MESSAGE) {
        close_button(app, ui_dialog(&app->ui, app->message_title, app->message.message, 0));
    } else if (app->dialog == DIALOG_KEYS) {
        draw_keys_dialog(app);
    } else if (app->dialog == DIALOG_RATE) {
        draw_rate_dialog(app);
    } else if (app->dialog == DIALOG_STOP && app->acquisition.stage == ACQUISITION_RUNNING) {
        draw_stop_dialog(app);
    }
}
