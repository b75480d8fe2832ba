/* The list of trials, and the buttons that decide on them. */
#include <stdlib.h>
#include <string.h>

#include "app/screens/review/desk.h"
#include "base/text.h"

enum { FILTER_ALL, FILTER_PROPOSED, FILTER_REJECTED, FILTER_IN_USE, FILTER_LABELS };
enum { SORT_TIME, SORT_LABEL, SORT_PEAK, SORT_STATUS, SORT_COUNT };

static const char *const filter_names[] = {"All trials", "Proposed", "Rejected", "Not rejected"};
static const char *const column_names[] = {"No.", "Label", "Peak µV", "Status"};
static const double column_widths[] = {34, 42, 60, 76};

static bool passes(const struct desk *desk, size_t entry)
{
    bool rejected = entry_mark(desk, entry).decision == DECIDED_REJECT;
    if (desk->filter >= FILTER_LABELS) {
        return strcmp(desk->entries[entry].label,
                      desk->labels.items[desk->filter - FILTER_LABELS]) == 0;
    }
    return desk->filter == FILTER_PROPOSED
               ? entry_is_proposed(desk, entry)
               : desk->filter == FILTER_ALL || rejected == (desk->filter == FILTER_REJECTED);
}

static int urgency(const struct desk *desk, size_t entry)
{
    return entry_is_proposed(desk, entry) ? DECIDED_REJECT + 1
                                          : (int)entry_mark(desk, entry).decision;
}

static int compare_entries(const void *first, const void *second, void *context)
{
    const struct desk *desk = context;
    size_t a = *(const size_t *)first;
    size_t b = *(const size_t *)second;
    float excess = entry_finding(desk, b).peak - entry_finding(desk, a).peak;
    int order = desk->sorting == SORT_LABEL
                    ? text_compare_naturally(desk->entries[a].label, desk->entries[b].label)
                : desk->sorting == SORT_PEAK   ? (excess > 0) - (excess < 0)
                : desk->sorting == SORT_STATUS ? urgency(desk, b) - urgency(desk, a)
                                               : 0;
    return order ? order : (a > b) - (a < b);
}

/* Where a decision takes the current trial off the list, the next one takes its place. */
void trial_list_update(struct desk *desk)
{
    if (desk->list_stale) {
        desk->listed = 0;
        for (size_t i = 0; i < desk->count; i++) {
            desk->order[desk->listed] = i;
            desk->listed += passes(desk, i);
        }
        qsort_r(desk->order, desk->listed, sizeof *desk->order, compare_entries, desk);
    }
    size_t at = 0;
    while (at < desk->listed && desk->order[at] != desk->current) {
        at++;
    }
    if (at < desk->listed) {
        desk->list.selected = (int)at;
    } else if (desk->list_stale) {
        trial_list_select(desk, desk->list.selected);
    } else if (desk->listed > 0) {
        /* Another view has gone to a trial that the filter hides. */
        desk->filter = FILTER_ALL;
        desk->list_stale = true;
        trial_list_update(desk);
    }
    desk->list_stale = false;
}

void trial_list_select(struct desk *desk, int position)
{
    if (desk->listed > 0) {
        desk->list.selected = CLAMP(position, 0, (int)desk->listed - 1);
        desk->current = desk->order[desk->list.selected];
    }
}

static void draw_row(struct app *app, const struct desk *desk, size_t index, struct rect row)
{
    struct ui *ui = &app->ui;
    const struct entry *entry = &desk->entries[index];
    struct trial_finding finding = entry_finding(desk, index);
    enum decision decision = entry_mark(desk, index).decision;
    bool rejected = decision == DECIDED_REJECT;
    ui_text(ui, cut_left(&row, column_widths[SORT_TIME]), TYPE_SMALL, ALIGN_LEFT,
            phrase("%zu", entry->number));
    ui_text(ui, cut_left(&row, column_widths[SORT_LABEL] + 12),
            coloured(TYPE_LABEL, rejected ? COLOUR_FAINT : COLOUR_TEXT), ALIGN_LEFT,
            symbols_find(&app->symbols, entry->label));
    ui_text(ui, cut_left(&row, column_widths[SORT_PEAK] - 24), TYPE_SMALL, ALIGN_RIGHT,
            finding.channel < 0 ? "" : phrase("%.0f", finding.peak));
    cut_left(&row, 12);
    row.w += GAP_SMALL;
    if (decision != UNDECIDED || entry_is_proposed(desk, index)) {
        colour_t colour = rejected ? COLOUR_DANGER : decision ? COLOUR_ACCENT : COLOUR_WARNING;
        ui_text(ui, row, coloured(TYPE_SMALL, colour), ALIGN_LEFT,
                rejected   ? "× rejected"
                : decision ? "✓ kept"
                           : phrase("%s?", flaw_name(finding.flaw)));
    }
}

static void draw_columns(struct ui *ui, struct desk *desk, struct rect row)
{
    cut_left(&row, 12);
    for (int column = 0; column < SORT_COUNT; column++) {
        struct rect cell = cut_left(&row, column_widths[column]);
        struct touch touch = ui_touch(ui, phrase("sort %d", column), cell);
        const char *name = column_names[column];
        if (touch.activated) {
            desk->sorting = column;
            desk->list_stale = true;
        }
        bool sorts = desk->sorting == column;
        ui_text(ui, cell,
                coloured(TYPE_CAPTION, sorts || touch.hovered ? COLOUR_TEXT : COLOUR_MUTED),
                ALIGN_LEFT, name);
        ui_show_focus(ui, touch, cell);
        if (sorts) {
            draw_rule_across(&ui->canvas, cell.x, cell.y + cell.h - 3,
                             ui_text_width(ui, TYPE_CAPTION, name), COLOUR_ACCENT);
        }
    }
}

static void draw_verdicts(struct app *app, struct desk *desk, struct rect *area)
{
    struct ui *ui = &app->ui;
    size_t proposals = 0;
    size_t rejected = 0;
    for (size_t i = 0; i < desk->count; i++) {
        proposals += entry_is_proposed(desk, i);
        rejected += entry_mark(desk, i).decision == DECIDED_REJECT;
    }
    for (size_t r = 0; r < app->library.dataset.count; r++) {
        for (size_t c = 0; c < app->library.dataset.recordings[r].channel_count; c++) {
            proposals += channel_proposal(desk, r, c) != FLAW_NONE;
        }
    }
    ui_text(ui, cut_bottom(area, 16), TYPE_SMALL, ALIGN_CENTRE,
            phrase("%zu trial%s rejected", rejected, plural(rejected)));
    cut_bottom(area, GAP_TIGHT);
    if (proposals > 0) {
        if (ui_named_button(ui, cut_bottom(area, TOOL_HEIGHT), "accept",
                            phrase("Accept %zu proposal%s", proposals, plural(proposals)),
                            BUTTON_PLAIN)) {
            accept_proposals(app, desk);
        }
        cut_bottom(area, GAP_SMALL);
    }
    struct rect row = cut_bottom(area, TOOL_HEIGHT);
    bool is_page = desk_entry(desk)->trial == NO_TRIAL;
    if (ui_button(ui, column_of(row, 0, 2, GAP_SMALL), "Reject",
                  is_page ? BUTTON_DISABLED : BUTTON_DANGER)) {
        decide_trial(app, desk, DECIDED_REJECT);
    }
    if (ui_button(ui, column_of(row, 1, 2, GAP_SMALL), "Keep",
                  is_page ? BUTTON_DISABLED : BUTTON_PLAIN)) {
        decide_trial(app, desk, DECIDED_KEEP);
    }
    cut_bottom(area, GAP_SMALL);
}

void trial_list_draw(struct app *app, struct desk *desk, struct rect area)
{
    struct ui *ui = &app->ui;
    const char *filter =
        desk->filter < FILTER_LABELS
            ? filter_names[desk->filter]
            : symbols_find(&app->symbols, desk->labels.items[desk->filter - FILTER_LABELS]);
    desk->list_stale |=
        ui_stepper(ui, cut_top(&area, TOOL_HEIGHT), "filter", *filter ? filter : "No label", 0,
                   FILTER_LABELS + (int)desk->labels.count - 1, &desk->filter);
    cut_top(&area, GAP_TIGHT);
    draw_columns(ui, desk, inset(cut_top(&area, 24), -GAP_TIGHT, 0));
    draw_verdicts(app, desk, &area);
    ui_list_begin(ui, &desk->list, inset(area, -GAP_TIGHT, 0), "trials", (int)desk->listed,
                  ROW_HEIGHT);
    for (struct list_row row; ui_list_next(ui, &desk->list, &row);) {
        draw_row(app, desk, desk->order[row.index], row.rect);
    }
    if (desk->list.moved || desk->list.clicked) {
        trial_list_select(desk, desk->list.selected);
    }
    if (desk->listed == 0) {
        ui_text(ui, area, TYPE_MUTED, ALIGN_CENTRE, "No trial passes this filter");
    }
}
