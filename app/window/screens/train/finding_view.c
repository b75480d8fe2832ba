#include "app/window/screens/train/finding_view.h"

#include "analysis/evaluation/wording.h"
#include "app/window/widgets/controls.h"
#include "app/window/widgets/list.h"
#include "app/window/widgets/panels.h"
#include "base/memory.h"

enum tab { TAB_PLOT, TAB_NOTES, TAB_TABLE };

enum {
    TAB_WIDTH = 128,
    NAME_WIDTH = 150,
    COUNT_WIDTH = 56,
    COLUMN_WIDTH = 132,
    MOST_CONTRASTS = 50
};

static void draw_answer(struct ui *ui, struct rect *page, const struct finding *finding)
{
    double height = 32 + ui_paragraph_height(ui, page->w - 2 * GAP, TYPE_BODY, finding->answer);
    struct rect card = ui_card(ui, cut_top(page, height + 2 * GAP), NULL);
    cut_top(page, 12);
    struct rect row = cut_top(&card, 22);
    const char *verdict = finding->confounded            ? "Confounded"
                          : finding->shape == SHAPE_NONE ? "No answer"
                          : finding->shape == SHAPE_MAP  ? (finding->found ? "Stands out" : "Noise")
                          : finding->found               ? "Above chance"
                                                         : "At chance";
    struct rect badge = cut_right(&row, ui_badge_width(ui, verdict));
    ui_badge(ui, &badge,
             finding->shape == SHAPE_NONE ? TONE_WARNING
             : finding->found             ? TONE_GOOD
                                          : TONE_NEUTRAL,
             verdict);
    ui_text(ui, row, TYPE_HEADING, ALIGN_LEFT, finding->title);
    cut_top(&card, 10);
    ui_paragraph(ui, &card, TYPE_BODY, ALIGN_LEFT, finding->answer);
}

/* Clips to the area, and returns where content of this height lies. Undo with canvas_unclip. */
static struct rect scrolled(struct ui *ui, struct finding_view *view, struct rect area,
                            double height)
{
    ui_scrollbar(ui, &area, "finding", height, view->scrolls);
    canvas_clip(&ui->canvas, area);
    return (struct rect){area.x, area.y - view->scrolls[0], area.w, height};
}

static void draw_notes(struct ui *ui, struct finding_view *view, const struct finding *finding,
                       struct rect area)
{
    double height = ui_paragraph_height(ui, area.w - GAP, TYPE_BODY, finding->method);
    for (size_t i = 0; i < finding->notes.count; i++) {
        height += ui_notice_height(ui, area.w - GAP, NULL, finding->notes.items[i]) + GAP_SMALL;
    }
    area = scrolled(ui, view, area, height);
    for (size_t i = 0; i < finding->notes.count; i++) {
        ui_notice(ui, &area, TONE_WARNING, NULL, finding->notes.items[i]);
    }
    ui_paragraph(ui, &area, TYPE_BODY, ALIGN_LEFT, finding->method);
    canvas_unclip(&ui->canvas);
}

static struct type emphasised(bool stands_out)
{
    return stands_out ? coloured(TYPE_LABEL, COLOUR_ACCENT) : TYPE_BODY;
}

static void draw_estimate(struct ui *ui, struct rect *row, const struct score *estimate,
                          bool in_full)
{
    bool above = estimate->verdict == VERDICT_ABOVE_CHANCE;
    ui_text(ui, cut_left(row, COLUMN_WIDTH), emphasised(above), ALIGN_RIGHT,
            estimate->trials
                ? phrase("%s%.1f%%", above ? "* " : "", 100 * estimate->balanced_accuracy)
                : "–");
    if (in_full && estimate->trials) {
        ui_text(ui, cut_left(row, COLUMN_WIDTH), TYPE_MUTED, ALIGN_RIGHT,
                phrase("%s to %s", as_percent(estimate->interval[0]).text,
                       as_percent(estimate->interval[1]).text));
        ui_text(ui, cut_left(row, COLUMN_WIDTH), TYPE_MUTED, ALIGN_RIGHT,
                as_p_value(estimate->p_value).text);
    }
}

static struct rect cut_ruled_row(struct ui *ui, struct rect *area)
{
    struct rect row = cut_top(area, ROW_HEIGHT);
    draw_rule_across(&ui->canvas, row.x, row.y, row.w, COLOUR_LINE);
    return row;
}

static void draw_contrasts(struct ui *ui, const struct finding *finding, size_t count,
                           struct rect area)
{
    if (count > 0) {
        ui_text(ui, cut_top(&area, ROW_HEIGHT), TYPE_CAPTION, ALIGN_LEFT,
                count < finding->contrast_count
                    ? phrase("The clearest %zu of %zu differences", count, finding->contrast_count)
                    : "Differences");
    }
    for (const struct contrast *test = finding->contrasts; count-- > 0; test++) {
        struct rect row = cut_ruled_row(ui, &area);
        ui_text(ui, cut_right(&row, 170), TYPE_MUTED, ALIGN_RIGHT,
                phrase("%s, %s", test->test, as_p_value(test->p_value).text));
        ui_text(ui, cut_right(&row, 112), emphasised(test->differs), ALIGN_RIGHT,
                phrase("%s%s%.1f points", test->differs ? "* " : "",
                       test->difference < 0 ? "−" : "+", 100 * fabs(test->difference)));
        ui_text(ui, row, TYPE_BODY, ALIGN_LEFT, phrase("%s less %s", test->first, test->second));
    }
}

/* Columns that do not fit are stepped through, with a control in `tools`. */
static void draw_table(struct ui *ui, struct finding_view *view, const struct finding *finding,
                       struct rect tools, struct rect area)
{
    size_t columns = finding->columns.count;
    size_t fit = (size_t)fmax((area.w - NAME_WIDTH - COUNT_WIDTH - GAP) / COLUMN_WIDTH, 1);
    int pages = (int)((columns + fit - 1) / fit);
    view->column_page = MIN(view->column_page, pages - 1);
    if (pages > 1) {
        ui_stepper(ui, cut_right(&tools, 200), "columns",
                   phrase("Columns %d of %d", view->column_page + 1, pages), 0, pages - 1,
                   &view->column_page);
    }
    area.w = fmin(area.w, NAME_WIDTH + COUNT_WIDTH + GAP + COLUMN_WIDTH * (double)MAX(columns, 4));
    size_t first = (size_t)view->column_page * fit;
    size_t end = MIN(first + fit, columns);
    struct rect header = cut_top(&area, ROW_HEIGHT);
    ui_text(ui, cut_left(&header, NAME_WIDTH), TYPE_CAPTION, ALIGN_LEFT, finding->row_label);
    ui_text(ui, cut_left(&header, COUNT_WIDTH), TYPE_CAPTION, ALIGN_RIGHT, "Tested");
    for (size_t c = first; c < end; c++) {
        ui_text(ui, cut_left(&header, COLUMN_WIDTH), TYPE_CAPTION, ALIGN_RIGHT,
                finding->columns.items[c]);
    }
    ui_text(ui, cut_left(&header, COLUMN_WIDTH), TYPE_CAPTION, ALIGN_RIGHT,
            columns == 1 ? "95% interval" : "");
    size_t contrasts = MIN(finding->contrast_count, MOST_CONTRASTS);
    area = scrolled(ui, view, area,
                    ROW_HEIGHT * (double)(finding->row_count + 1 + contrasts + (contrasts > 0)));
    for (size_t r = 0; r < finding->row_count; r++) {
        const struct finding_row *own = &finding->rows[r];
        struct rect row = cut_ruled_row(ui, &area);
        ui_text(ui, cut_left(&row, NAME_WIDTH), own->is_summary ? TYPE_LABEL : TYPE_BODY,
                ALIGN_LEFT, own->name);
        if (own->trials == 0) {
            ui_text(ui, row, TYPE_SMALL, ALIGN_LEFT, own->remark);
            continue;
        }
        ui_text(ui, cut_left(&row, COUNT_WIDTH), TYPE_MUTED, ALIGN_RIGHT,
                phrase("%zu", own->trials));
        for (size_t c = first; c < end; c++) {
            draw_estimate(ui, &row, finding_score(finding, r, c), columns == 1);
        }
    }
    ui_text(ui, cut_ruled_row(ui, &area), TYPE_SMALL, ALIGN_LEFT,
            "* Beyond luck, allowing for the number of scores. The best one alone would flatter.");
    draw_contrasts(ui, finding, contrasts, area);
    canvas_unclip(&ui->canvas);
}

void finding_view_draw(struct ui *ui, struct finding_view *view, const struct finding *finding,
                       struct rect page)
{
    draw_answer(ui, &page, finding);
    if (finding->shape == SHAPE_NONE) {
        draw_notes(ui, view, finding, page);
        return;
    }
    size_t notes = finding->notes.count;
    const char *const tabs[] = {finding->shape == SHAPE_MAP ? "Map" : "Plot",
                                notes ? phrase("Method and warnings (%zu)", notes) : "Method",
                                "Table"};
    int count = finding->shape == SHAPE_MAP ? 2 : 3;
    struct rect card = ui_card(ui, page, NULL);
    struct rect tools = cut_top(&card, 32);
    if (ui_choice(ui, cut_left(&tools, TAB_WIDTH * count + (notes ? 64 : 0)), "finding tab", tabs,
                  count, &view->tab)) {
        view->scrolls[0] = 0;
    }
    cut_top(&card, 12);
    if (view->tab == TAB_NOTES) {
        draw_notes(ui, view, finding, card);
    } else if (view->tab == TAB_TABLE) {
        draw_table(ui, view, finding, tools, card);
    } else if (finding->shape == SHAPE_CURVE) {
        finding_draw_curve(ui, finding, card);
    } else if (finding->shape == SHAPE_COMPARISON) {
        finding_draw_comparison(ui, view, finding, card);
    } else {
        finding_draw_map(ui, view, finding, card);
    }
}

void finding_view_reset(struct finding_view *view)
{
    view->tab = view->column_page = 0;
    view->scrolls[0] = view->scrolls[1] = 0;
}

void finding_view_destroy(struct finding_view *view)
{
    scalp_painter_destroy(&view->painter);
}
