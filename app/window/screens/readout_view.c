#include "app/window/screens/readout_view.h"

#include "analysis/evaluation/wording.h"
#include "app/window/widgets/list.h"
#include "base/memory.h"

enum tab { TAB_OVERVIEW, TAB_BREAKDOWN, TAB_NOTES, TAB_TABLE };

enum { SCORE_WIDTH = 184, MOST_LABELLED = 24, LOWEST_CELL = 11 };

static const char *percent(double fraction)
{
    return phrase("%s", as_percent(fraction).text);
}

static void draw_score(struct ui *ui, struct rect rect, const struct readout *readout)
{
    const struct score *score = &readout->score;
    ui_text(ui, cut_top(&rect, 16), TYPE_CAPTION, ALIGN_LEFT, "Balanced accuracy");
    if (score->verdict == VERDICT_CONFOUNDED) {
        ui_text(ui, cut_top(&rect, 52), TYPE_TITLE, ALIGN_LEFT, "No fair score");
        return;
    }
    ui_text(ui, cut_top(&rect, 52), TYPE_FIGURE, ALIGN_LEFT, percent(score->balanced_accuracy));
    ui_text(
        ui, cut_top(&rect, 18), TYPE_SMALL, ALIGN_LEFT,
        phrase("95%% interval %s to %s", percent(score->interval[0]), percent(score->interval[1])));
    ui_text(ui, cut_top(&rect, 18), TYPE_SMALL, ALIGN_LEFT,
            phrase("Chance %s · %s", percent(readout->chance), as_p_value(score->p_value).text));
}

static void draw_verdict(struct ui *ui, struct rect *page, const struct readout *readout)
{
    static const struct {
        enum tone tone;
        const char *name;
    } verdicts[] = {
        [VERDICT_CHANCE] = {TONE_NEUTRAL, "At chance"},
        [VERDICT_ABOVE_CHANCE] = {TONE_GOOD, "Above chance"},
        [VERDICT_CONFOUNDED] = {TONE_WARNING, "Confounded"},
    };
    double width = page->w - 2 * GAP - SCORE_WIDTH - GAP_LARGE;
    double height = 28 + ui_paragraph_height(ui, width, TYPE_HEADING, readout->headline) +
                    ui_paragraph_height(ui, width, TYPE_MUTED, readout->explanation);
    struct rect card = ui_card(ui, cut_top(page, fmax(height, 104) + 2 * GAP), NULL);
    cut_top(page, 12);
    draw_score(ui, cut_left(&card, SCORE_WIDTH), readout);
    draw_rule_down(&ui->canvas, card.x, card.y, card.h, COLOUR_LINE);
    cut_left(&card, GAP_LARGE);
    struct rect row = cut_top(&card, 22);
    ui_badge(ui, &row, verdicts[readout->score.verdict].tone,
             verdicts[readout->score.verdict].name);
    cut_top(&card, 6);
    ui_paragraph(ui, &card, TYPE_HEADING, ALIGN_LEFT, readout->headline);
    ui_paragraph(ui, &card, TYPE_MUTED, ALIGN_LEFT, readout->explanation);
}

/* A named bar from 0 to 100%, with a tick at chance. */
static void draw_bar_row(struct ui *ui, struct rect *area, const char *name, const char *detail,
                         double value, double chance)
{
    struct rect row = cut_top(area, ROW_HEIGHT);
    ui_text(ui, cut_left(&row, fmax(row.w * 0.3, 100)), TYPE_BODY, ALIGN_LEFT, name);
    cut_left(&row, GAP_SMALL);
    ui_text(ui, cut_right(&row, 68), TYPE_SMALL, ALIGN_RIGHT, detail);
    ui_text(ui, cut_right(&row, 48), TYPE_LABEL, ALIGN_RIGHT, percent(value));
    ui_progress_bar(ui, row, value);
    draw_rule_down(&ui->canvas, row.x + row.w * chance, middle(row).y - 7, 14, COLOUR_TEXT);
}

static void draw_breakdown(struct ui *ui, const struct symbols *symbols,
                           const struct readout *readout, struct rect area)
{
    struct rect classes = column_of(area, 0, 2, 32);
    struct rect folds = column_of(area, 1, 2, 32);
    ui_text(ui, cut_top(&classes, ROW_HEIGHT), TYPE_CAPTION, ALIGN_LEFT,
            "Each class; the tick is chance");
    for (size_t i = 0; i < readout->labels.count; i++) {
        draw_bar_row(ui, &classes, symbols_find(symbols, readout->labels.items[i]),
                     phrase("%zu trials", readout->classes[i].trials), readout->classes[i].recall,
                     readout->chance);
    }
    ui_text(ui, cut_top(&folds, ROW_HEIGHT), TYPE_CAPTION, ALIGN_LEFT,
            "Each fold, by what it held out");
    for (size_t i = 0; i < readout->fold_count; i++) {
        const struct fold_result *fold = &readout->folds[i];
        draw_bar_row(ui, &folds, fold->held_out, phrase("%zu trials", fold->test_trials),
                     fold->balanced_accuracy, readout->chance);
    }
}

static double notes_height(struct ui *ui, const struct readout *readout, double width)
{
    double height = ui_paragraph_height(ui, width, TYPE_BODY, readout->method) + GAP +
                    ROW_HEIGHT * (double)(readout->share_count + 1);
    for (size_t i = 0; i < readout->warnings.count; i++) {
        height += ui_notice_height(ui, width, NULL, readout->warnings.items[i]) + GAP_SMALL;
    }
    return height;
}

static void draw_notes(struct ui *ui, const struct readout *readout, struct rect area)
{
    for (size_t i = 0; i < readout->warnings.count; i++) {
        ui_notice(ui, &area, TONE_WARNING, NULL, readout->warnings.items[i]);
    }
    ui_paragraph(ui, &area, TYPE_BODY, ALIGN_LEFT, readout->method);
    cut_top(&area, GAP);
    if (readout->share_count > 0) {
        ui_text(ui, cut_top(&area, ROW_HEIGHT), TYPE_CAPTION, ALIGN_LEFT,
                "What the answer was made of");
    }
    for (size_t i = 0; i < readout->share_count; i++) {
        struct rect row = cut_top(&area, ROW_HEIGHT);
        ui_text(ui, cut_left(&row, 56), TYPE_LABEL, ALIGN_LEFT, percent(readout->shares[i].share));
        ui_text(ui, row, TYPE_MUTED, ALIGN_LEFT, readout->shares[i].name);
    }
}

static void draw_table(struct ui *ui, const struct result_table *table, struct rect area)
{
    int columns = (int)table->features.count + 1;
    struct rect header = cut_top(&area, ROW_HEIGHT);
    for (int f = 1; f < columns; f++) {
        ui_text(ui, column_of(header, f, columns, 0), TYPE_CAPTION, ALIGN_CENTRE,
                table->features.items[f - 1]);
    }
    for (size_t c = 0; table->cells && c < table->classifiers.count; c++) {
        struct rect row = cut_top(&area, ROW_HEIGHT);
        draw_rule_across(&ui->canvas, row.x, row.y, row.w, COLOUR_LINE);
        ui_text(ui, column_of(row, 0, columns, 0), TYPE_MUTED, ALIGN_LEFT,
                table->classifiers.items[c]);
        for (int f = 1; f < columns; f++) {
            const struct score *cell =
                &table->cells[(size_t)(f - 1) * table->classifiers.count + c];
            bool above = cell->verdict == VERDICT_ABOVE_CHANCE;
            ui_text(ui, column_of(row, f, columns, 0),
                    above ? coloured(TYPE_LABEL, COLOUR_ACCENT) : TYPE_BODY, ALIGN_CENTRE,
                    phrase("%s%s", percent(cell->balanced_accuracy), above ? " *" : ""));
        }
    }
    ui_text(ui, cut_top(&area, ROW_HEIGHT), TYPE_SMALL, ALIGN_LEFT,
            "* Above chance, allowing for the number of cells. The best cell alone would flatter.");
}

static void draw_scrolled(struct ui *ui, const struct symbols *symbols, struct readout_view *view,
                          const struct readout *readout, struct rect card)
{
    size_t rows = view->tab == TAB_TABLE ? readout->table.classifiers.count + 2
                                         : MAX(readout->labels.count, readout->fold_count) + 1;
    double height = view->tab == TAB_NOTES ? notes_height(ui, readout, card.w - GAP)
                                           : (double)rows * ROW_HEIGHT;
    ui_scrollbar(ui, &card, "readout", height, &view->scroll);
    struct rect content = {card.x, card.y - view->scroll, card.w, height};
    canvas_clip(&ui->canvas, card);
    if (view->tab == TAB_BREAKDOWN) {
        draw_breakdown(ui, symbols, readout, content);
    } else if (view->tab == TAB_NOTES) {
        draw_notes(ui, readout, content);
    } else {
        draw_table(ui, &readout->table, content);
    }
    canvas_unclip(&ui->canvas);
}

/* In a low window the matrix scrolls, rather than lose its labels. */
static void draw_legible_confusion(struct ui *ui, const struct symbols *symbols,
                                   struct readout_view *view, const struct readout *readout,
                                   struct rect area)
{
    size_t classes = readout->labels.count;
    double least = classes <= MOST_LABELLED ? 40 + LOWEST_CELL * (double)classes : 0;
    double height = fmax(area.h, least);
    ui_scrollbar(ui, &area, "confusion", height, &view->scroll);
    canvas_clip(&ui->canvas, area);
    readout_draw_confusion(ui, symbols, readout,
                           (struct rect){area.x, area.y - view->scroll, area.w, height});
    canvas_unclip(&ui->canvas);
}

void readout_view_draw(struct ui *ui, const struct symbols *symbols, struct readout_view *view,
                       const struct readout *readout, struct rect page)
{
    draw_verdict(ui, &page, readout);
    if (readout->score.verdict == VERDICT_CONFOUNDED) {
        draw_notes(ui, readout, page);
        return;
    }
    size_t warnings = readout->warnings.count;
    const char *const tabs[] = {"Overview", "Classes and folds",
                                warnings ? phrase("Method and warnings (%zu)", warnings) : "Method",
                                "Pipelines"};
    int count = readout->table.cells ? 4 : 3;
    struct rect card = ui_card(ui, page, NULL);
    struct rect row = cut_top(&card, 32);
    view->tab = MIN(view->tab, count - 1);
    if (ui_choice(ui, cut_left(&row, 150 * count), "readout tab", tabs, count, &view->tab)) {
        view->scroll = 0;
    }
    cut_top(&card, 12);
    if (view->tab == TAB_OVERVIEW) {
        readout_draw_null(ui, readout, column_of(card, 0, 2, GAP_LARGE));
        draw_legible_confusion(ui, symbols, view, readout, column_of(card, 1, 2, GAP_LARGE));
    } else {
        draw_scrolled(ui, symbols, view, readout, card);
    }
}
