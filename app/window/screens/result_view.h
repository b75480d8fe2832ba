/* A result on the screen: the verdict first, then a tab for each part of its document. What it says
 * is decided in report/. */
#pragma once

#include "analysis/questions/findings.h"
#include "app/window/symbols.h"
#include "app/window/widgets/ui.h"

/* Zero it when another result is shown. */
struct result_view {
    int tab;
    double scroll;
};

void readout_view_draw(struct ui *ui, const struct symbols *symbols, struct result_view *view,
                       const struct readout *readout, struct rect page);
void finding_view_draw(struct ui *ui, struct result_view *view, const struct finding *finding,
                       struct rect page);
