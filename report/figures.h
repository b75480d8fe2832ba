/* Each writes one whole figure with its caption. */
#pragma once

#include "analysis/questions/findings.h"
#include "report/page.h"

/* readout_figures.c */
void figure_confusion(struct page *page, const struct readout *readout);
void figure_null_scores(struct page *page, const struct readout *readout);

/* finding_figures.c */
void figure_curve(struct page *page, const struct finding *finding);
void figure_rows(struct page *page, const struct finding *finding); /* in the first column */
void figure_columns(struct page *page, const struct finding *finding, size_t row);

/* map_figures.c. The first writes nothing if no electrode has a known place. */
void figure_scalp(struct page *page, const struct ranking *electrodes);
void figure_ranking(struct page *page, const struct ranking *ranking, const char *noun);
