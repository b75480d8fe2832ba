#include "app/window/shell.h"

#include "app/window/calibration.h"
#include "app/window/widgets/brand.h"

bool shell_shows_participant(const struct app *app)
{
    const struct acquisition *acquisition = &app->acquisition;
    return !participant_window_is_apart(app) &&
           (acquisition->stage == ACQUISITION_BRIEFING ||
            acquisition->stage == ACQUISITION_RUNNING) &&
           !acquisition->session->plan.timed;
}

static void draw_brand(struct ui *ui, struct rect *bar)
{
    brand_draw(&ui->canvas, centred(cut_left(bar, 28), 28, 28));
    cut_left(bar, 10);
    ui_text(ui, cut_left(bar, 72), TYPE_HEADING, ALIGN_LEFT, "Sotto");
}

static enum screen_id current_step(const struct app *app)
{
    switch (app->screen) {
    case SCREEN_BROWSER:
        return app->browsing_for;
    case SCREEN_VOICE:
        return SCREEN_SETUP;
    case SCREEN_CALIBRATE:
        return SCREEN_HOME;
    default:
        return app->screen;
    }
}

static void draw_steps(struct app *app, struct rect *bar)
{
    struct ui *ui = &app->ui;
    enum screen_id current = current_step(app);
    bool free_to_move =
        !acquisition_is_busy(&app->acquisition) && app->acquisition.stage != ACQUISITION_BRIEFING;
    for (enum screen_id id = 0; id < SCREEN_STEPS; id++) {
        const char *name = screens[id]->name;
        if (id > 0) {
            draw_icon(&ui->canvas, ICON_RIGHT, middle(cut_left(bar, 12)), 10, COLOUR_OUTLINE);
        }
        struct rect step = cut_left(bar, ui_text_width(ui, TYPE_LABEL, name) + GAP_LARGE);
        struct touch touch = ui_touch(ui, phrase("step %s", name), step);
        bool lit = id == current || (touch.hovered && free_to_move);
        ui_text(ui, step, coloured(TYPE_LABEL, lit ? COLOUR_TEXT : COLOUR_MUTED), ALIGN_CENTRE,
                name);
        ui_show_focus(ui, touch, inset(step, 4, 14));
        if (id == current) {
            draw_rect(&ui->canvas, inset(cut_bottom(&step, 2), GAP_SMALL, 0), 1, COLOUR_ACCENT);
        }
        if (free_to_move && (touch.activated || ui_chord(ui, KMOD_CTRL, SDLK_1 + (int)id))) {
            app_go(app, id);
        }
    }
}

static enum origin origin_on_screen(const struct app *app)
{
    enum origin origin = ORIGIN_MEASURED;
    if (app->screen == SCREEN_REVIEW || app->screen == SCREEN_TRAIN ||
        (app->screen == SCREEN_CALIBRATE && calibration_has_readout(app))) {
        for (size_t i = 0; i < app->workspace.dataset.count && origin == ORIGIN_MEASURED; i++) {
            origin = app->workspace.dataset.recordings[i].origin;
        }
    } else if ((app->screen == SCREEN_HEADSET || app->screen == SCREEN_RUN) &&
               app->acquisition.device) {
        origin = app->acquisition.device->source->origin;
    }
    return origin;
}

static void draw_bar(struct app *app, struct rect bar)
{
    struct ui *ui = &app->ui;
    draw_rect(&ui->canvas, bar, 0, COLOUR_SURFACE);
    draw_rule_across(&ui->canvas, bar.x, bar.y + bar.h, bar.w, COLOUR_LINE);
    bar = inset(bar, GAP_LARGE, 0);
    draw_brand(ui, &bar);
    draw_steps(app, &bar);
    if (ui_button(ui, centred(cut_right(&bar, 32), 32, 32), "?", BUTTON_PLAIN)) {
        app->dialog = DIALOG_KEYS;
    }
    cut_right(&bar, 12);
    enum origin origin = origin_on_screen(app);
    if (origin != ORIGIN_MEASURED) {
        const char *text = origin == ORIGIN_SIMULATED ? "Simulated data" : "Replayed data";
        struct rect place = cut_right(&bar, ui_badge_width(ui, text));
        ui_badge(ui, &place, TONE_WARNING, text);
    }
    if (app->guide_caption) {
        ui_text(ui, inset(bar, 12, 0), coloured(TYPE_CAPTION, COLOUR_ACCENT), ALIGN_RIGHT,
                app->guide_caption);
    }
}

void shell_draw(struct app *app)
{
    struct ui *ui = &app->ui;
    struct rect page = canvas_bounds(&ui->canvas);
    bool covered = app->dialog != DIALOG_NONE || app->job.active;
    bool participant = shell_shows_participant(app);
    enum screen_id screen = participant ? SCREEN_RUN : app->screen;
    struct rect bar = cut_top(&page, participant ? 0 : BAR_HEIGHT);
    ui->inert = covered;
    if (!participant) {
        struct rect whole = page;
        page = inset(page, GAP_LARGE, 20);
        draw_surround(&ui->canvas, whole,
                      screens[screen]->fills_page ? page : inset(whole, 0, whole.h / 2),
                      COLOUR_BACKGROUND);
    }
    screens[screen]->draw(app, app->screen_states[screen], page);
    if (!participant) {
        draw_bar(app, bar);
        if (ui_character(ui, '?') || ui_key(ui, SDLK_F1)) {
            app->dialog = DIALOG_KEYS;
        }
    }
    if (covered) {
        dialogs_draw(app);
    }
    app->quitting |= ui_chord(ui, KMOD_CTRL, SDLK_q);
}
