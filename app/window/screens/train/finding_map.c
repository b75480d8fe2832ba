/* Correlations with the labels: over the scalp, and ranked by electrode and by feature. */
#include <stdlib.h>

#include "app/window/screens/train/finding_view.h"
#include "app/window/widgets/list.h"
#include "app/window/widgets/panels.h"
#include "app/window/widgets/scalp.h"
#include "base/memory.h"

enum { RANK_HEIGHT = 22, MOST_NAMED = 24, KEY_STEPS = 64 };

/* It starts at what shuffles give and ends beyond their reach, so that noise stays dark. */
static struct ramp ramp_of(const struct ranking *ranking)
{
    double reach = ranking->noise + 1.5 * (ranking->threshold - ranking->noise);
    return (struct ramp){ranking->noise, fmax(fmax(reach, ranking->noise + 1e-3),
                                              ranking->count ? ranking->items->correlation : 0)};
}

static void draw_colour_key(struct ui *ui, struct rect rect, struct ramp ramp)
{
    float steps[KEY_STEPS];
    for (int i = 0; i < KEY_STEPS; i++) {
        steps[i] = (float)i;
    }
    draw_grid(&ui->canvas, cut_top(&rect, 8),
              &(struct grid){steps, KEY_STEPS, 1, 1, {0, KEY_STEPS - 1}});
    ui_text(ui, rect, TYPE_SMALL, ALIGN_LEFT, phrase("%.2f, as shuffled", ramp.low));
    ui_text(ui, rect, TYPE_SMALL, ALIGN_RIGHT, phrase("|r| %.2f", ramp.high));
}

static void name_electrodes(struct ui *ui, const struct ranking *ranking, struct rect rect)
{
    struct scalp scalp = scalp_within(rect);
    for (size_t i = MIN(ranking->count, MOST_NAMED); i-- > 0;) {
        const struct strength *item = &ranking->items[i];
        struct point place;
        if ((item->stands_out || ranking->count <= MOST_NAMED) &&
            scalp_place(&scalp, item->name, &place)) {
            struct type type = {10, WEIGHT_MEDIUM, item->stands_out ? COLOUR_ACCENT : COLOUR_TEXT};
            const char *name = phrase("%s%s", item->name, item->stands_out ? "*" : "");
            struct rect tag = around(place, ui_text_width(ui, type, name) + 6, 13);
            draw_rect(&ui->canvas, tag, 3, faded(COLOUR_BACKGROUND, 0.8));
            ui_text(ui, tag, type, ALIGN_CENTRE, name);
        }
    }
}

static void draw_head(struct ui *ui, struct finding_view *view, const struct ranking *ranking,
                      struct rect rect)
{
    bool is_noise = ranking->count == 0 || !ranking->items->stands_out;
    ui_text(ui, cut_top(&rect, 16),
            coloured(TYPE_CAPTION, is_noise ? COLOUR_WARNING : COLOUR_MUTED), ALIGN_CENTRE,
            is_noise ? "No more than noise" : "Nose up; * stands out");
    double side = fmin(rect.w, rect.h - RAMP_HEIGHT - GAP_TIGHT);
    rect = centred(rect, rect.w, side + RAMP_HEIGHT + GAP_TIGHT);
    draw_colour_key(ui, centred(cut_bottom(&rect, RAMP_HEIGHT), 220, RAMP_HEIGHT),
                    ramp_of(ranking));
    struct error ignored;
    struct string_list names = {0};
    double *values = allocate(ranking->count, sizeof *values, &ignored);
    bool ok = values != NULL;
    for (size_t i = 0; ok && i < ranking->count; i++) {
        values[i] = ranking->items[i].correlation;
        ok = string_list_add(&names, &ignored, "%s", ranking->items[i].name);
    }
    if (ok) {
        rect = cut_top(&rect, side);
        draw_scalp_map(ui, &view->painter, rect, &names, values, ramp_of(ranking));
        name_electrodes(ui, ranking, rect);
    }
    string_list_destroy(&names);
    free(values);
}

static void draw_ranking(struct ui *ui, const struct ranking *ranking, const char *title,
                         double name_share, double *scroll, struct rect rect)
{
    ui_text(ui, cut_top(&rect, 16), TYPE_CAPTION, ALIGN_LEFT, title);
    cut_top(&rect, GAP_TIGHT);
    ui_scrollbar(ui, &rect, title, RANK_HEIGHT * (double)ranking->count, scroll);
    double longest = 1.1 * fmax(ranking->threshold, ramp_of(ranking).high);
    canvas_clip(&ui->canvas, rect);
    for (size_t i = (size_t)(*scroll / RANK_HEIGHT);
         i < ranking->count && (double)i * RANK_HEIGHT - *scroll < rect.h; i++) {
        const struct strength *item = &ranking->items[i];
        struct rect row = {rect.x, rect.y + (double)i * RANK_HEIGHT - *scroll, rect.w, RANK_HEIGHT};
        struct type type = coloured(TYPE_CAPTION, item->stands_out ? COLOUR_ACCENT : COLOUR_TEXT);
        ui_text(ui, cut_left(&row, row.w * name_share), type, ALIGN_LEFT,
                phrase("%s%s", item->name, item->stands_out ? " *" : ""));
        cut_right(&row, GAP_TIGHT);
        ui_text(ui, cut_right(&row, 40), TYPE_SMALL, ALIGN_RIGHT,
                phrase("%.3f", item->correlation));
        draw_rect(&ui->canvas,
                  (struct rect){row.x, middle(row).y - 4, row.w * item->correlation / longest, 8},
                  2, item->stands_out ? COLOUR_ACCENT : COLOUR_OUTLINE);
        draw_rule_down(&ui->canvas, row.x + row.w * ranking->threshold / longest, row.y, row.h,
                       COLOUR_MUTED);
    }
    canvas_unclip(&ui->canvas);
}

void finding_draw_map(struct ui *ui, struct finding_view *view, const struct finding *finding,
                      struct rect rect)
{
    double width = rect.w - 2 * GAP_LARGE;
    draw_head(ui, view, &finding->electrodes, cut_left(&rect, 0.38 * width));
    cut_left(&rect, GAP_LARGE);
    ui_text(ui, cut_bottom(&rect, 18), TYPE_SMALL, ALIGN_LEFT,
            "Mean |r| with the labels. Shuffled labels seldom pass the line.");
    cut_bottom(&rect, GAP_TIGHT);
    draw_ranking(ui, &finding->electrodes, "By electrode", 0.27, &view->scrolls[0],
                 cut_left(&rect, 0.27 * width));
    cut_left(&rect, GAP_LARGE);
    draw_ranking(ui, &finding->features, "By feature", 0.48, &view->scrolls[1], rect);
}
