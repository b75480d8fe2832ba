/* The cleaning steps, which apply to every open recording, and the current one's bad channels. */
#include <string.h>

#include "app/window/screens/review/review_screen.h"
#include "base/text.h"

enum { CHOICES_MAX = 8 };
enum { CAPTION_WIDTH = 80, STEP_HEIGHT = TOOL_HEIGHT + 6, STEP_COUNT = 7, CHANNEL_HEIGHT = 26 };

/* Each list rises, and zeros fill the rest. */
static const double high_passes[CHOICES_MAX] = {0.1, 0.5, 1, 2, 4, 8};
static const double low_passes[CHOICES_MAX] = {15, 20, 30, 40, 45, 50, 70, 100};
static const double notches[CHOICES_MAX] = {50, 60};
static const double baselines[CHOICES_MAX] = {0.1, 0.2, 0.5, 1};
static const double rates[CHOICES_MAX] = {64, 100, 128, 200, 256};
static const char *const references[] = {"", "average", "F7,F8", "T7,T8", "P7,P8", "Cz"};

static struct rect step_row(struct ui *ui, struct rect *area, const char *caption)
{
    struct rect row = cut_top(area, STEP_HEIGHT);
    row.h = TOOL_HEIGHT;
    ui_text(ui, cut_left(&row, CAPTION_WIDTH), TYPE_CAPTION, ALIGN_LEFT, caption);
    return row;
}

static void choose_number(struct ui *ui, struct rect *area, const char *caption, const char *unit,
                          const double *choices, double *value)
{
    int count = 0;
    int at = 0;
    for (; count < CHOICES_MAX && choices[count] > 0; count++) {
        at += choices[count] <= *value;
    }
    if (ui_stepper(ui, step_row(ui, area, caption), caption,
                   *value > 0 ? phrase("%g %s", *value, unit) : "Off", 0, count, &at)) {
        *value = at ? choices[at - 1] : 0;
    }
}

static void draw_steps(struct ui *ui, struct review_screen *screen, struct rect *area)
{
    struct cleaning_steps steps = review_screen_review(screen)->steps;
    choose_number(ui, area, "High-pass", "Hz", high_passes, &steps.high_pass_hz);
    choose_number(ui, area, "Low-pass", "Hz", low_passes, &steps.low_pass_hz);
    choose_number(ui, area, "Notch", "Hz", notches, &steps.notch_hz);
    int at = COUNT_OF(references) - 1;
    while (at > 0 && strcmp(references[at], steps.reference) != 0) {
        at--;
    }
    if (ui_stepper(ui, step_row(ui, area, "Reference"), "reference",
                   *steps.reference ? steps.reference : "recorded", 0, COUNT_OF(references) - 1,
                   &at)) {
        text_copy(steps.reference, sizeof steps.reference, references[at]);
    }
    choose_number(ui, area, "Baseline", "s", baselines, &steps.baseline_seconds);
    choose_number(ui, area, "Resample", "Hz", rates, &steps.resample_hz);
    ui_checkbox(ui, cut_top(area, STEP_HEIGHT), "Small Laplacian", &steps.laplacian);
    if (!cleaning_steps_equal(&steps, &review_screen_review(screen)->steps)) {
        decide_steps(screen, &steps);
    }
}

void cleaning_panel_draw(struct ui *ui, struct review_screen *screen, struct rect area)
{
    const struct recording *recording = review_screen_recorded(screen);
    double height =
        STEP_COUNT * STEP_HEIGHT + (double)(recording->channel_count + 1) * CHANNEL_HEIGHT;
    ui_scrollbar(ui, &area, "cleaning", height, &screen->side_scroll);
    canvas_clip(&ui->canvas, inset(area, -GAP_TIGHT, 0));
    area = (struct rect){area.x, area.y - screen->side_scroll, area.w, height};
    draw_steps(ui, screen, &area);
    ui_text(ui, cut_top(&area, CHANNEL_HEIGHT), TYPE_CAPTION, ALIGN_LEFT,
            "Bad channels of this recording");
    for (size_t c = 0; c < recording->channel_count; c++) {
        const char *name = recording->channels[c].name;
        struct rect row = cut_top(&area, CHANNEL_HEIGHT);
        enum flaw flaw = channel_proposal(screen, review_screen_row(screen)->recording, c);
        bool bad = review_is_bad(review_screen_review(screen), name);
        if (ui_checkbox(ui, row, name, &bad)) {
            decide_channel(screen, name);
        }
        if (flaw != FLAW_NONE) {
            ui_text(ui, row, coloured(TYPE_SMALL, COLOUR_WARNING), ALIGN_RIGHT,
                    phrase("Proposed: %s", flaw_name(flaw)));
        }
    }
    canvas_unclip(&ui->canvas);
}
