/* A study's finding on the screen: the answer first, then its plot, its table and its method. */
#pragma once

#include "analysis/questions/findings.h"
#include "app/window/screens/review/shading.h"

/* A zeroed struct is ready. */
struct finding_view {
    int tab;
    int column_page;
    double scrolls[2]; /* the second is for a map's features */
    struct scalp_painter painter;
};

void finding_view_draw(struct ui *ui, struct finding_view *view, const struct finding *finding,
                       struct rect page);

/* For when another finding is shown. */
void finding_view_reset(struct finding_view *view);
void finding_view_destroy(struct finding_view *view);

/* The parts. Each fills the rectangle. */
void finding_draw_curve(struct ui *ui, const struct finding *finding, struct rect rect);
void finding_draw_comparison(struct ui *ui, struct finding_view *view,
                             const struct finding *finding, struct rect rect);
void finding_draw_map(struct ui *ui, struct finding_view *view, const struct finding *finding,
                      struct rect rect);
