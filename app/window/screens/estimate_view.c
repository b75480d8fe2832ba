/* A calibration's accuracy and its interval, round by round. */
#include "app/window/screens/run_insight.h"
#include "app/window/widgets/plot.h"

static void draw_estimates(struct ui *ui, const struct plot *plot,
                           const struct estimator *estimator)
{
    struct point line[ESTIMATES_MAX];
    for (size_t i = 0; i < estimator->count; i++) {
        const struct score *estimate = &estimator->estimates[i];
        line[i] = (struct point){plot_x(plot, (double)estimate->trials * estimate->chance),
                                 plot_y(plot, 100 * estimate->balanced_accuracy)};
        double top = plot_y(plot, 100 * estimate->interval[1]);
        double bottom = plot_y(plot, 100 * estimate->interval[0]);
        draw_rect(&ui->canvas, (struct rect){line[i].x - 5, top, 10, bottom - top}, 3,
                  faded(COLOUR_ACCENT, 0.22));
        draw_disc(&ui->canvas, line[i], 4, COLOUR_ACCENT);
    }
    draw_lines(&ui->canvas, line, estimator->count, 2, COLOUR_ACCENT);
}

void estimate_view_draw(struct ui *ui, const struct acquisition *acquisition, struct rect area)
{
    const struct estimator *estimator = &acquisition->estimator;
    const struct session *session = acquisition->session;
    size_t rounds = session->plan.count / session->paradigm.prompt_count;
    double chance = 100.0 / (double)session->paradigm.prompt_count;
    struct rect figures = cut_top(&area, FIGURE_HEIGHT);
    const struct score *last =
        estimator->count ? &estimator->estimates[estimator->count - 1] : NULL;
    ui_figure(ui, column_of(figures, 0, 3, GAP), "Accuracy so far",
              last ? phrase("%.0f%%", 100 * last->balanced_accuracy)
                   : phrase("From round %d", FIRST_ESTIMATED_ROUND),
              TONE_NEUTRAL);
    ui_figure(ui, column_of(figures, 1, 3, GAP), "95% interval",
              last ? phrase("%.0f%% to %.0f%%", 100 * last->interval[0], 100 * last->interval[1])
                   : "–",
              TONE_NEUTRAL);
    ui_figure(ui, column_of(figures, 2, 3, GAP), "Verdict", phrase("After round %zu", rounds),
              TONE_NEUTRAL);
    ui_text(ui, cut_bottom(&area, 20), TYPE_SMALL, ALIGN_LEFT,
            "Let it run to the end: stopping at a good moment finds flukes.");
    cut_top(&area, 40);
    cut_left(&area, AXIS_BESIDE);
    cut_bottom(&area, AXIS_BELOW + GAP_SMALL);
    cut_right(&area, GAP_SMALL);
    const struct plot plot = {area, 0, (double)rounds, 0, 100};
    plot_axis_x(ui, &plot, "Rounds");
    plot_axis_y(ui, &plot, "Balanced accuracy (%)");
    double level = plot_y(&plot, chance);
    draw_rule_across(&ui->canvas, area.x, level, area.w, COLOUR_MUTED);
    ui_text(ui, (struct rect){area.x + GAP_TIGHT, level - 18, 80, 16}, TYPE_SMALL, ALIGN_LEFT,
            "Chance");
    draw_estimates(ui, &plot, estimator);
}
