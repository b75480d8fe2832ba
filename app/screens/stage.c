#include "app/screens/stage.h"

enum { SYNC_PATCH_PIXELS = 48 };

void stage_clear(struct app *app)
{
    struct ui *ui = &app->ui;
    struct rect stage = canvas_bounds(&ui->canvas);
    enum origin origin = app->sitting.device->source->origin;
    draw_rect(&ui->canvas, stage, 0, COLOUR_STAGE);
    struct rect top = inset(cut_top(&stage, 44), GAP_LARGE, 0);
    if (origin != ORIGIN_MEASURED) {
        ui_text(ui, top, coloured(TYPE_CAPTION, COLOUR_FAINT), ALIGN_RIGHT,
                origin == ORIGIN_SIMULATED ? "Simulated data" : "Replayed data");
    }
    if (app->guide_caption) {
        ui_text(ui, top, coloured(TYPE_CAPTION, COLOUR_ACCENT), ALIGN_LEFT, app->guide_caption);
    }
}

static void draw_word(struct ui *ui, struct rect stage, double size, colour_t colour,
                      const char *text)
{
    struct type type = {size, WEIGHT_REGULAR, colour};
    type.size *= fmin(1, 0.8 * stage.w / fmax(ui_text_width(ui, type, text), 1));
    /* Lower-case letters are to look centred, not capitals. */
    stage.y -= type.size * 0.09;
    ui_text(ui, stage, type, ALIGN_CENTRE, text);
}

static void draw_fixation(struct canvas *canvas, struct rect stage)
{
    double arm = stage.h / 16;
    draw_rect(canvas, around(middle(stage), arm, arm / 12), 0, COLOUR_CUE);
    draw_rect(canvas, around(middle(stage), arm / 12, arm), 0, COLOUR_CUE);
}

/* The steps are close together, so that the eyes need hardly move. */
static void draw_mark(struct canvas *canvas, struct rect stage, int beats, int beat)
{
    double spacing = stage.h / 14;
    for (int i = 0; i < beats; i++) {
        struct point place = middle(stage);
        place.x += (i - (beats - 1) / 2.0) * spacing;
        draw_disc(canvas, place, spacing / (i == beat ? 4.5 : 16),
                  i == beat ? COLOUR_CUE : COLOUR_CUE_DIM);
    }
}

static void draw_phase(struct ui *ui, struct rect stage, const struct cue *cue)
{
    switch (cue->phase->display) {
    case DISPLAY_SYMBOL:
        draw_word(ui, stage, stage.h / 3.6, COLOUR_CUE, cue->prompt->symbol);
        break;
    case DISPLAY_TEXT:
        draw_word(ui, stage, stage.h / 22, COLOUR_MUTED, cue->phase->text);
        break;
    case DISPLAY_FIXATION:
        draw_fixation(&ui->canvas, stage);
        break;
    case DISPLAY_MARK:
        draw_mark(&ui->canvas, stage, cue->phase->beats, cue->beat);
        break;
    default:
        break;
    }
}

void stage_draw(struct app *app, const struct cue *cue)
{
    struct canvas *canvas = &app->ui.canvas;
    struct rect stage = canvas_bounds(canvas);
    stage_clear(app);
    if (cue->kind == CUE_BASELINE) {
        draw_fixation(canvas, stage);
    } else if (cue->phase) {
        draw_phase(&app->ui, stage, cue);
    }
    if (app->sitting.session->settings.sync_patch && cue->phase &&
        cue->phase->phase == PHASE_IMAGINE) {
        double side = SYNC_PATCH_PIXELS / canvas->scale;
        draw_rect(canvas, (struct rect){0, stage.h - side, side, side}, 0, COLOUR_SYNC);
    }
}
