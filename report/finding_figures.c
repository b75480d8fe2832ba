#include <math.h>

#include "base/memory.h"
#include "report/chart.h"
#include "report/figures.h"

enum { ROW_PITCH = 22, NAME_ROOM = 182, MOST_ROWS = 40 };

/* Estimates at even steps through a finding's: one row of them, or one column. */
struct series {
    const struct score *first;
    size_t count, stride;
};

static struct series first_column(const struct finding *finding)
{
    return (struct series){finding->scores, finding->row_count, finding->columns.count};
}

static void fit_axis(struct axis *axis, struct series series)
{
    double low = 1;
    double high = 0;
    for (size_t i = 0; i < series.count; i++) {
        const struct score *estimate = series.first + i * series.stride;
        if (estimate->trials) {
            low = fmin(low, fmin(fmin(estimate->interval[0], estimate->balanced_accuracy),
                                 estimate->chance));
            high = fmax(high, fmax(fmax(estimate->interval[1], estimate->balanced_accuracy),
                                   estimate->chance));
        }
    }
    axis_fit_percent(axis, fmin(low, high), fmax(low, high));
}

static void end_caption(struct page *page)
{
    page_print(page,
               " Bars are 95%% intervals and the dashed line is chance. A filled dot is above "
               "chance, allowing for the number of scores.");
    page_end_figure(page);
}

void figure_curve(struct page *page, const struct finding *finding)
{
    struct axis up = {.from = 220, .to = 12};
    struct axis across = {0, 1.05 * finding->rows[finding->row_count - 1].x, 70, CHART_WIDTH - 24};
    fit_axis(&up, first_column(finding));
    page_begin_figure(page, finding->title, CHART_WIDTH, up.from + CHART_BELOW);
    chart_axis_up(page, &up, across.from, across.to, finding->value_label);
    chart_axis_across(page, &across, up.from, up.from, finding->row_label);
    if (finding->chance > 0) {
        double y = axis_place(&up, finding->chance);
        chart_line(page, "chance", across.from, y, across.to, y);
    }
    /* Each dot goes over the line that leaves it. */
    for (size_t r = 0; r < finding->row_count; r++) {
        const struct score *estimate = finding_score(finding, r, 0);
        if (!estimate->trials) {
            continue;
        }
        double x = axis_place(&across, finding->rows[r].x);
        double y = axis_place(&up, estimate->balanced_accuracy);
        if (r + 1 < finding->row_count && finding_score(finding, r + 1, 0)->trials) {
            chart_line(page, "curve", x, y, axis_place(&across, finding->rows[r + 1].x),
                       axis_place(&up, finding_score(finding, r + 1, 0)->balanced_accuracy));
        }
        chart_line(page, "whisker", x, axis_place(&up, estimate->interval[0]), x,
                   axis_place(&up, estimate->interval[1]));
        chart_dot(page, x, y, estimate->verdict == VERDICT_ABOVE_CHANCE);
    }
    page_begin_caption(page);
    page_print(page, "%s.", finding->title);
    end_caption(page);
}

static void draw_row(struct page *page, const struct axis *across, double y, const char *name,
                     bool is_summary, const struct score *estimate)
{
    chart_text(page, is_summary ? "end strong" : "end", across->from - 12, y, NAME_ROOM, name);
    if (!estimate->trials) {
        chart_text(page, "start faint", across->from + 6, y, CHART_WIDTH,
                   estimate->verdict == VERDICT_CONFOUNDED ? "confounded" : "not scored");
        return;
    }
    double chance = axis_place(across, estimate->chance);
    chart_line(page, "chance", chance, y - ROW_PITCH / 2.0, chance, y + ROW_PITCH / 2.0);
    chart_line(page, "whisker", axis_place(across, estimate->interval[0]), y,
               axis_place(across, estimate->interval[1]), y);
    chart_dot(page, axis_place(across, estimate->balanced_accuracy), y,
              estimate->verdict == VERDICT_ABOVE_CHANCE);
}

/* Many rows go on in further figures, each of which fits a printed page. */
static void draw_series(struct page *page, const struct finding *finding, struct series series,
                        bool by_row, const char *subject)
{
    struct axis across = {.from = NAME_ROOM, .to = CHART_WIDTH - 24};
    fit_axis(&across, series);
    for (size_t start = 0; start < series.count; start += MOST_ROWS) {
        size_t count = MIN(series.count - start, MOST_ROWS);
        double bottom = (double)count * ROW_PITCH + 6;
        page_begin_figure(page, finding->title, CHART_WIDTH, bottom + CHART_BELOW);
        chart_axis_across(page, &across, bottom, 0, finding->value_label);
        for (size_t i = start; i < start + count; i++) {
            draw_row(page, &across, ((double)(i - start) + 0.5) * ROW_PITCH + 2,
                     by_row ? finding->rows[i].name : finding->columns.items[i],
                     by_row && finding->rows[i].is_summary, series.first + i * series.stride);
        }
        page_begin_caption(page);
        page_print(page, "%s%s%s.", by_row ? finding->title : "Side by side", *subject ? ": " : "",
                   subject);
        end_caption(page);
    }
}

void figure_rows(struct page *page, const struct finding *finding)
{
    draw_series(page, finding, first_column(finding), true,
                finding->columns.count > 1 ? finding->columns.items[0] : "");
}

void figure_columns(struct page *page, const struct finding *finding, size_t row)
{
    draw_series(page, finding,
                (struct series){finding_score(finding, row, 0), finding->columns.count, 1}, false,
                finding->rows[row].name);
}
