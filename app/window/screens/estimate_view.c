/* A calibration's accuracy and its interval, round by round. */
#include "analysis/evaluation/wording.h"
#include "app/window/screens/run_insight.h"
#include "app/window/widgets/plot.h"
#include "report/figures.h"

void estimate_view_draw(struct ui *ui, const struct acquisition *acquisition, struct rect area)
{
    const struct estimator *estimator = &acquisition->estimator;
    const struct session *session = acquisition->session;
    size_t rounds = session->plan.count / session->paradigm.prompt_count;
    double chance = 1 / (double)session->paradigm.prompt_count;
    struct rect figures = cut_top(&area, FIGURE_HEIGHT);
    const struct score *last =
        estimator->count ? &estimator->estimates[estimator->count - 1] : NULL;
    ui_figure(ui, column_of(figures, 0, 3, GAP), "Accuracy so far",
              last ? as_percent(last->balanced_accuracy).text
                   : phrase("From round %d", FIRST_ESTIMATED_ROUND),
              TONE_NEUTRAL);
    ui_figure(ui, column_of(figures, 1, 3, GAP), "95% interval",
              last ? as_interval(last).text : "–", TONE_NEUTRAL);
    ui_figure(ui, column_of(figures, 2, 3, GAP), "Verdict", phrase("After round %zu", rounds),
              TONE_NEUTRAL);
    ui_text(ui, cut_bottom(&area, 20), TYPE_SMALL, ALIGN_LEFT,
            "Let it run to the end: stopping at a good moment finds flukes.");
    double x[ESTIMATES_MAX];
    for (size_t i = 0; i < estimator->count; i++) {
        x[i] = (double)estimator->estimates[i].trials * chance; /* trials of each prompt */
    }
    score_curve_draw(ui_drawing(ui), inset(area, 0, GAP_SMALL),
                     &(struct score_curve){estimator->estimates, x, estimator->count,
                                           (double)rounds, "Rounds", chance, false});
}
