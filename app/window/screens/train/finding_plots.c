/* Estimates with their intervals: along a curve, and side by side. */
#include "analysis/evaluation/wording.h"
#include "app/window/screens/train/finding_view.h"
#include "app/window/widgets/list.h"
#include "app/window/widgets/plot.h"
#include "base/memory.h"

enum { KEY_HEIGHT = 16, NAME_WIDTH = 150, VALUE_WIDTH = 56, TALLEST_ROW = 64, SHORTEST_ROW = 24 };

static bool is_above(const struct score *estimate)
{
    return estimate->verdict == VERDICT_ABOVE_CHANCE;
}

static void draw_mark(struct canvas *canvas, struct point at, bool above)
{
    draw_disc(canvas, at, 5, above ? COLOUR_ACCENT : COLOUR_SURFACE);
    if (!above) {
        draw_ring(canvas, at, 4.5, 1.5, COLOUR_TRACE);
    }
}

/* At the right of the row. */
static void draw_key(struct ui *ui, struct rect row, bool has_participants)
{
    static const char *const names[] = {"Could be luck", "Above chance", "A participant"};
    static const char interval[] = "with 95% intervals";
    ui_text(ui, cut_right(&row, ui_text_width(ui, TYPE_SMALL, interval) + 1), TYPE_SMALL,
            ALIGN_LEFT, interval);
    for (int i = 0; i < 2 + has_participants; i++) {
        ui_text(ui, cut_right(&row, ui_text_width(ui, TYPE_SMALL, names[i]) + GAP), TYPE_SMALL,
                ALIGN_LEFT, names[i]);
        struct point at = middle(cut_right(&row, 20));
        if (i < 2) {
            draw_mark(&ui->canvas, at, i == 1);
        } else {
            draw_disc(&ui->canvas, at, 2.5, COLOUR_MUTED);
        }
    }
}

/* In percent. The axis starts at 0 and reaches well past chance, so that noise looks flat. */
static double axis_end(const struct finding *finding)
{
    double highest = 0;
    for (size_t i = 0; i < finding->row_count * finding->columns.count; i++) {
        const struct score *estimate = &finding->scores[i];
        highest = fmax(highest, fmax(estimate->interval[1], 2.5 * estimate->chance));
    }
    return CLAMP(5 * ceil(20 * highest), 5, 100);
}

static const char *chance_label(const struct finding *finding)
{
    return phrase("Chance %s", as_percent(finding->chance).text);
}

void finding_draw_curve(struct ui *ui, const struct finding *finding, struct rect rect)
{
    draw_key(ui, cut_top(&rect, KEY_HEIGHT), false);
    cut_top(&rect, 10);
    cut_left(&rect, AXIS_BESIDE);
    cut_right(&rect, GAP);
    cut_bottom(&rect, AXIS_BELOW);
    struct plot plot = {rect, 0, 1.05 * finding->rows[finding->row_count - 1].x, 0,
                        axis_end(finding)};
    plot_axis_x(ui, &plot, finding->row_label);
    plot_axis_y(ui, &plot, "Balanced accuracy (%)");
    if (finding->chance > 0) {
        double y = plot_y(&plot, 100 * finding->chance);
        draw_rule_across(&ui->canvas, rect.x, y, rect.w, COLOUR_MUTED);
        ui_text(ui, (struct rect){rect.x + GAP_TIGHT, y + 2, 120, 16}, TYPE_SMALL, ALIGN_LEFT,
                chance_label(finding));
    }
    struct point pair[2] = {0};
    for (size_t i = 0; i <= finding->row_count; i++) {
        pair[0] = pair[1];
        if (i < finding->row_count) {
            const struct score *estimate = finding_score(finding, i, 0);
            double x = plot_x(&plot, finding->rows[i].x);
            double top = plot_y(&plot, 100 * estimate->interval[1]);
            double bottom = plot_y(&plot, 100 * estimate->interval[0]);
            pair[1] = (struct point){x, plot_y(&plot, 100 * estimate->balanced_accuracy)};
            draw_rect(&ui->canvas, (struct rect){x - 3, top, 6, bottom - top}, 3,
                      faded(is_above(estimate) ? COLOUR_ACCENT : COLOUR_TRACE, 0.22));
        }
        /* Each mark goes on after the line that leaves it. */
        if (i > 0) {
            draw_lines(&ui->canvas, pair, 2, 1.5, finding->found ? COLOUR_ACCENT : COLOUR_FAINT);
            draw_mark(&ui->canvas, pair[0], is_above(finding_score(finding, i - 1, 0)));
        }
    }
}

static void draw_interval(struct ui *ui, const struct plot *plot, struct rect row,
                          const struct score *estimate)
{
    double y = middle(row).y;
    double left = plot_x(plot, 100 * estimate->interval[0]);
    double right = plot_x(plot, 100 * estimate->interval[1]);
    draw_rect(&ui->canvas, (struct rect){left, y - 3, right - left, 6}, 3,
              faded(is_above(estimate) ? COLOUR_ACCENT : COLOUR_TRACE, 0.22));
    draw_rule_down(&ui->canvas, plot_x(plot, 100 * estimate->chance), row.y, row.h, COLOUR_MUTED);
    draw_mark(&ui->canvas, (struct point){plot_x(plot, 100 * estimate->balanced_accuracy), y},
              is_above(estimate));
    ui_text(ui, (struct rect){plot->area.x + plot->area.w, row.y, VALUE_WIDTH - GAP_SMALL, row.h},
            TYPE_LABEL, ALIGN_RIGHT, as_percent(estimate->balanced_accuracy).text);
}

/* The summary, or the only participant who was scored. */
static size_t leading_row(const struct finding *finding)
{
    size_t row = finding->row_count - 1;
    while (row > 0 && finding->rows[row].trials == 0) {
        row--;
    }
    return row;
}

static void draw_column(struct ui *ui, const struct plot *plot, struct rect row,
                        const struct finding *finding, size_t column)
{
    size_t leading = leading_row(finding);
    ui_text(ui, cut_left(&row, NAME_WIDTH - GAP_SMALL), TYPE_BODY, ALIGN_LEFT,
            finding->columns.items[column]);
    for (size_t r = 0; r < leading; r++) {
        const struct score *own = finding_score(finding, r, column);
        if (own->trials) {
            draw_disc(&ui->canvas,
                      (struct point){plot_x(plot, 100 * own->balanced_accuracy), middle(row).y + 9},
                      2.5, faded(COLOUR_MUTED, 0.8));
        }
    }
    if (finding_score(finding, leading, column)->trials) {
        draw_interval(ui, plot, row, finding_score(finding, leading, column));
    }
}

static void draw_row(struct ui *ui, const struct plot *plot, struct rect row,
                     const struct finding *finding, size_t index)
{
    const struct finding_row *own = &finding->rows[index];
    if (own->is_summary) {
        draw_rule_across(&ui->canvas, row.x, row.y, row.w, COLOUR_OUTLINE);
    }
    ui_text(ui, cut_left(&row, NAME_WIDTH), own->is_summary ? TYPE_LABEL : TYPE_BODY, ALIGN_LEFT,
            own->name);
    if (finding_score(finding, index, 0)->trials) {
        draw_interval(ui, plot, row, finding_score(finding, index, 0));
    } else {
        ui_text(ui, inset(row, GAP_SMALL, 0), TYPE_SMALL, ALIGN_LEFT, own->remark);
    }
}

/* With several columns, each gets a line: its mean, and a dot for each participant. */
void finding_draw_comparison(struct ui *ui, struct finding_view *view,
                             const struct finding *finding, struct rect rect)
{
    bool by_column = finding->columns.count > 1;
    size_t count = by_column ? finding->columns.count : finding->row_count;
    struct rect top = cut_top(&rect, KEY_HEIGHT);
    ui_text(ui, top, TYPE_CAPTION, ALIGN_LEFT, by_column ? "" : finding->row_label);
    draw_key(ui, top, by_column && finding->rows[finding->row_count - 1].is_summary);
    cut_top(&rect, GAP_SMALL);
    cut_bottom(&rect, AXIS_BELOW);
    double height = floor(CLAMP(rect.h / (double)count, SHORTEST_ROW, TALLEST_ROW));
    rect.h = fmin(rect.h, height * (double)count);
    ui_scrollbar(ui, &rect, "comparison", height * (double)count, view->scrolls);
    struct plot plot = {{rect.x + NAME_WIDTH, rect.y, rect.w - NAME_WIDTH - VALUE_WIDTH, rect.h},
                        0,
                        axis_end(finding)};
    plot_axis_x(ui, &plot, "Balanced accuracy (%); the upright line is chance");
    canvas_clip(&ui->canvas, rect);
    for (size_t i = (size_t)(view->scrolls[0] / height);
         i < count && (double)i * height - view->scrolls[0] < rect.h; i++) {
        struct rect row = {rect.x, rect.y + (double)i * height - view->scrolls[0], rect.w, height};
        (by_column ? draw_column : draw_row)(ui, &plot, row, finding, i);
    }
    canvas_unclip(&ui->canvas);
}
