/* A readout on the screen: the verdict first, then the figures behind it. */
#pragma once

#include "analysis/evaluation/readout.h"
#include "app/window/symbols.h"
#include "app/window/widgets/controls.h"
#include "app/window/widgets/panels.h"

struct readout_view {
    int tab;
    double scroll;
};

void readout_view_draw(struct ui *ui, const struct symbols *symbols, struct readout_view *view,
                       const struct readout *readout, struct rect page);

/* The parts, in readout_plots.c. Each fills the rectangle. */
void readout_draw_null(struct ui *ui, const struct readout *readout, struct rect rect);
void readout_draw_confusion(struct ui *ui, const struct symbols *symbols,
                            const struct readout *readout, struct rect rect);
