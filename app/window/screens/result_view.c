#include "app/window/screens/result_view.h"

#include <ctype.h>

#include "app/window/widgets/plot.h"
#include "app/window/widgets/widgets.h"
#include "base/memory.h"
#include "report/document.h"

enum { FACTS_WIDTH = 184, FACT_HEIGHT = 16, MAIN_FACT_HEIGHT = 62, TAB_PADDING = 40 };
enum { TABLE_WIDTH = 960, TWO_TABLES_WIDTH = 1100, NARROWEST_BAR = 96, WIDEST_BAR = 320 };

#define HEADINGS SIZE_MAX /* as the number of a row */
#define TYPE_CELL ((struct type){13, WEIGHT_MEDIUM, COLOUR_TEXT})

static void draw_facts(struct ui *ui, struct rect rect, const struct document *document)
{
    const struct fact *facts = document->facts;
    ui_text(ui, cut_top(&rect, 16), TYPE_CAPTION, ALIGN_LEFT, facts[0].name);
    ui_text(ui, cut_top(&rect, MAIN_FACT_HEIGHT - 16), TYPE_FIGURE, ALIGN_LEFT, facts[0].value);
    for (size_t i = 1; i < document->fact_count; i++) {
        struct rect row = cut_top(&rect, FACT_HEIGHT);
        cut_right(&row, GAP);
        ui_text(ui, row, TYPE_SMALL, ALIGN_LEFT, facts[i].name);
        ui_text(ui, row, coloured(TYPE_CAPTION, COLOUR_TEXT), ALIGN_RIGHT, facts[i].value);
    }
}

static void draw_verdict(struct ui *ui, struct rect *page, const struct document *document)
{
    static const enum tone tones[] = {[VERDICT_CHANCE] = TONE_NEUTRAL,
                                      [VERDICT_ABOVE_CHANCE] = TONE_GOOD,
                                      [VERDICT_CONFOUNDED] = TONE_WARNING};
    size_t facts = document->fact_count;
    struct type type = document->title ? TYPE_BODY : TYPE_HEADING;
    double width = page->w - 2 * GAP - (facts ? FACTS_WIDTH + GAP : 0);
    double height = fmax(28 + ui_paragraph_height(ui, width, type, document->headline) +
                             ui_paragraph_height(ui, width, TYPE_MUTED, document->explanation),
                         facts ? MAIN_FACT_HEIGHT + FACT_HEIGHT * (double)(facts - 1) : 0);
    struct rect card = ui_card(ui, cut_top(page, height + 2 * GAP), NULL);
    cut_top(page, 12);
    if (facts) {
        draw_facts(ui, cut_left(&card, FACTS_WIDTH), document);
        draw_rule_down(&ui->canvas, card.x, card.y, card.h, COLOUR_LINE);
        cut_left(&card, GAP);
    }
    struct rect row = cut_top(&card, 22);
    cut_top(&card, 6);
    if (document->title) {
        ui_text(ui, cut_left(&row, ui_text_width(ui, TYPE_HEADING, document->title) + GAP),
                TYPE_HEADING, ALIGN_LEFT, document->title);
    }
    const char *words = document->verdict_words;
    ui_badge(ui, &row, document->suspected ? TONE_WARNING : tones[document->verdict],
             phrase("%c%s", toupper(*words), words + 1));
    ui_paragraph(ui, &card, type, ALIGN_LEFT, document->headline);
    ui_paragraph(ui, &card, TYPE_MUTED, ALIGN_LEFT, document->explanation);
}

/* Content that is laid out downwards twice: to find its height for the scroll bar, then to draw. */
struct flow {
    struct ui *ui;
    struct rect view; /* what can be seen of it */
    double y;
    bool draws;
};

/* Takes the next strip. False if there is no need to draw it. */
static bool flow_take(struct flow *flow, double height, struct rect *strip)
{
    *strip = (struct rect){flow->view.x, flow->y, flow->view.w, height};
    flow->y += height;
    return flow->draws && flow->y > flow->view.y && strip->y < flow->view.y + flow->view.h;
}

static void flow_paragraph(struct flow *flow, struct type type, const char *text)
{
    struct rect strip;
    double height = ui_paragraph_height(flow->ui, flow->view.w, type, text);
    if (*text && flow_take(flow, height + GAP_SMALL, &strip)) {
        ui_paragraph(flow->ui, &strip, type, ALIGN_LEFT, text);
    }
}

static void flow_warning(struct flow *flow, const char *text)
{
    struct rect strip;
    if (flow_take(flow, ui_notice_height(flow->ui, flow->view.w, NULL, text) + GAP_SMALL, &strip)) {
        ui_notice(flow->ui, &strip, TONE_WARNING, NULL, text);
    }
}

static double cell_width(void *ui, const char *text, bool is_heading)
{
    return ui_text_width(ui, is_heading ? TYPE_CAPTION : TYPE_CELL, text) + GAP;
}

static void draw_bar(struct ui *ui, struct rect rect, const struct table *table, size_t row,
                     size_t column)
{
    if (row == HEADINGS) {
        ui_text(ui, rect, TYPE_SMALL, ALIGN_LEFT,
                rect.w < 220 ? "Tick: chance"
                             : phrase("%s; the tick is chance", table->columns[column].heading));
        return;
    }
    ui_progress_bar(ui, rect, table_cell_at(table, row, column)->number);
    draw_rule_down(&ui->canvas, rect.x + rect.w * table->chance, middle(rect).y - 7, 14,
                   COLOUR_TEXT);
}

/* Spare width goes to a bar, if the table has one. */
static void draw_row(struct ui *ui, struct rect strip, const struct table *table,
                     const struct band *band, size_t row)
{
    bool is_heading = row == HEADINGS;
    strip.w = fmin(strip.w, TABLE_WIDTH);
    double spare = strip.w - band->width;
    double bar = table->chance > 0 && spare >= NARROWEST_BAR ? fmin(spare, WIDEST_BAR) : 0;
    double padding = CLAMP((spare - bar) / (double)band->count, 0, 2 * GAP_LARGE);
    strip.w = fmin(strip.w, band->width + bar + padding * (double)band->count);
    draw_rule_across(&ui->canvas, strip.x, strip.y + strip.h - 1, strip.w,
                     is_heading ? COLOUR_OUTLINE : COLOUR_LINE);
    size_t barred = 0;
    for (size_t i = 0; i < band->count; i++) {
        const struct column *column = &table->columns[band->columns[i]];
        const struct cell *cell = is_heading ? NULL : table_cell_at(table, row, band->columns[i]);
        struct type type = is_heading ? TYPE_CAPTION : TYPE_CELL;
        if (cell && cell->starred) {
            type.colour = COLOUR_ACCENT;
        } else if (cell && !table_cell_at(table, row, 0)->is_summary) {
            type.weight = WEIGHT_REGULAR;
        }
        char buffer[CELL_TEXT_SIZE];
        struct rect place = cut_left(&strip, band->widths[i] + padding);
        cut_left(&place, i > 0 ? GAP : 0);
        ui_text(ui, place, type, column->style == CELL_TEXT ? ALIGN_LEFT : ALIGN_RIGHT,
                cell ? table_cell_text(table, row, band->columns[i], buffer) : column->heading);
        if (column->style == CELL_BAR) {
            barred = band->columns[i];
        }
    }
    if (bar > 0 && barred > 0) {
        cut_left(&strip, GAP_LARGE);
        draw_bar(ui, strip, table, row, barred);
    }
}

static void flow_table(struct flow *flow, const struct table *table)
{
    flow_paragraph(flow, TYPE_MUTED, table->caption);
    double room = fmin(flow->view.w, TABLE_WIDTH);
    for (struct band band = {0}; table_next_band(table, &band, room, cell_width, flow->ui);) {
        for (size_t i = 0; i <= table_rows(table); i++) {
            struct rect strip;
            if (flow_take(flow, ROW_HEIGHT, &strip)) {
                draw_row(flow->ui, strip, table, &band, i == 0 ? HEADINGS : i - 1);
            }
        }
        flow->y += GAP_LARGE;
    }
}

/* Figures side by side fill the view, or scroll in a low one rather than lose their labels. */
static void flow_figures(struct flow *flow, const struct block *const *blocks, int count)
{
    struct ui *ui = flow->ui;
    double width = column_of(flow->view, 0, count, GAP_LARGE).w;
    double captions = 0;
    double least = 0;
    for (int i = 0; i < count; i++) {
        captions = fmax(captions, ui_paragraph_height(ui, width, TYPE_SMALL, blocks[i]->text));
        least = fmax(least, blocks[i]->figure.least_height);
    }
    captions += GAP_SMALL;
    struct rect strip;
    bool visible = flow_take(flow, fmax(flow->view.h, least + captions), &strip);
    for (int i = 0; visible && i < count; i++) {
        struct rect place = column_of(strip, i, count, GAP_LARGE);
        struct rect caption = cut_top(&place, captions);
        ui_paragraph(ui, &caption, TYPE_SMALL, ALIGN_LEFT, blocks[i]->text);
        place.h = fmax(flow->view.h - captions, blocks[i]->figure.least_height);
        blocks[i]->figure.draw(ui_drawing(ui), place, &blocks[i]->figure);
    }
}

/* Tables with bars are narrow, so a wide view has two abreast. */
static bool flow_two_tables(struct flow *flow, const struct block *first,
                            const struct block *second)
{
    if (flow->view.w < TWO_TABLES_WIDTH || first->part != second->part ||
        first->table.chance == 0 || second->table.chance == 0) {
        return false;
    }
    struct flow halves[2] = {*flow, *flow};
    for (int i = 0; i < 2; i++) {
        halves[i].view = column_of(flow->view, i, 2, 2 * GAP_LARGE);
        flow_table(&halves[i], &(i == 0 ? first : second)->table);
    }
    flow->y = fmax(halves[0].y, halves[1].y);
    return true;
}

static void flow_part(struct flow *flow, const struct document *document, size_t part)
{
    enum { ABREAST = 3 };
    const struct block *figures[ABREAST];
    int waiting = 0;
    for (size_t i = 0; i < document->count; i++) {
        const struct block *block = &document->blocks[i];
        if (block->part != part || block->table.replaces_figure) {
            continue;
        }
        if (waiting == ABREAST || (waiting > 0 && block->kind != BLOCK_FIGURE)) {
            flow_figures(flow, figures, waiting);
            flow->y += GAP_LARGE;
            waiting = 0;
        }
        if (block->kind == BLOCK_FIGURE) {
            figures[waiting++] = block;
        } else if (i + 1 < document->count && flow_two_tables(flow, block, block + 1)) {
            i++;
        } else if (block->kind == BLOCK_TABLE) {
            flow_table(flow, &block->table);
        } else {
            flow_paragraph(flow, block->kind == BLOCK_HEADING ? TYPE_HEADING : TYPE_MUTED,
                           block->text);
        }
    }
    if (waiting > 0) {
        flow_figures(flow, figures, waiting);
    }
}

/* The tab after the parts has the warnings and the method. With no tabs, all is on one page. */
static double flow_tab(struct flow flow, const struct document *document, size_t tab, bool has_tabs)
{
    double top = flow.y;
    if (!has_tabs || tab == document->part_count) {
        if (origin_notice(document->origin)) {
            flow_warning(&flow, origin_notice(document->origin));
        }
        for (size_t i = 0; i < document->warnings.count; i++) {
            flow_warning(&flow, document->warnings.items[i]);
        }
        flow_paragraph(&flow, TYPE_BODY, document->method);
    }
    flow_part(&flow, document, has_tabs ? tab : 0);
    return flow.y - top;
}

static void draw_tabs(struct ui *ui, struct result_view *view, const struct document *document,
                      struct rect row)
{
    const char *tabs[PARTS_MAX + 1];
    size_t count = document->part_count + 1;
    size_t warnings = document->warnings.count;
    double width = 0;
    for (size_t i = 0; i < count; i++) {
        tabs[i] = i + 1 < count ? document->parts[i]
                  : warnings    ? phrase("Method and warnings (%zu)", warnings)
                                : "Method";
        width += ui_text_width(ui, TYPE_LABEL, tabs[i]) + TAB_PADDING;
    }
    view->tab = MIN(view->tab, (int)count - 1);
    if (ui_choice(ui, cut_left(&row, width), "result tab", tabs, (int)count, &view->tab)) {
        view->scroll = 0;
    }
}

static void draw_document(struct ui *ui, struct result_view *view, const struct document *document,
                          struct rect page)
{
    struct error error;
    if (!document_check(document, &error)) {
        ui_notice(ui, &page, TONE_DANGER, "The result cannot be shown", error.message);
        return;
    }
    draw_verdict(ui, &page, document);
    bool has_tabs = document->part_count > 1;
    bool has_card = document->part_count > 0;
    struct rect area = has_card ? ui_card(ui, page, NULL) : page;
    if (has_tabs) {
        draw_tabs(ui, view, document, cut_top(&area, 32));
        cut_top(&area, 12);
    }
    /* The scroll bar's room is always kept, so that its coming does not change the height. */
    struct flow flow = {ui, area};
    cut_right(&flow.view, GAP);
    double height = flow_tab(flow, document, (size_t)view->tab, has_tabs);
    ui_scrollbar(ui, &area, "result", floor(height), &view->scroll);
    flow.y = area.y - view->scroll;
    flow.draws = true;
    canvas_clip(&ui->canvas, area);
    flow_tab(flow, document, (size_t)view->tab, has_tabs);
    canvas_unclip(&ui->canvas);
}

void readout_view_draw(struct ui *ui, const struct symbols *symbols, struct result_view *view,
                       const struct readout *readout, struct rect page)
{
    /* The classes go by the symbols that the participant saw. */
    struct document document = {0};
    struct readout shown = *readout;
    shown.labels = (struct string_list){0};
    bool ok = true;
    for (size_t k = 0; ok && k < readout->labels.count; k++) {
        ok = string_list_add(&shown.labels, &(struct error){0}, "%s",
                             symbols_find(symbols, readout->labels.items[k]));
    }
    document_of_readout(&document, ok ? &shown : readout);
    draw_document(ui, view, &document, page);
    document_destroy(&document);
    string_list_destroy(&shown.labels);
}

void finding_view_draw(struct ui *ui, struct result_view *view, const struct finding *finding,
                       struct rect page)
{
    struct document document = {0};
    document_of_finding(&document, finding, NULL);
    draw_document(ui, view, &document, page);
    document_destroy(&document);
}
