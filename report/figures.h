/* The figures of a result. Each is laid out here alone, to fill any rectangle on any backend. */
#pragma once

#include "analysis/questions/findings.h"
#include "report/plot.h"

/* It borrows the result that it shows. */
struct figure {
    const char *title;
    void (*draw)(struct drawing on, struct rect rect, const struct figure *figure);
    double page_height;  /* on a page, where there is any amount of room */
    double least_height; /* below which its labels would collide */

    const struct readout *readout;
    const struct finding *finding;
    const struct ranking *ranking;
    size_t first, count; /* the rows, columns or items that it shows */
    size_t row;          /* of a figure of columns */
};

/* The score and its interval, over a histogram of the shuffles' scores if there are any. */
struct figure null_figure(const struct readout *readout);
struct figure confusion_figure(const struct readout *readout);

/* A finding's scores with their intervals: along its x axis; some rows of its first column; and
 * some columns of one row, with a dot for each participant if that row is their mean. */
struct figure curve_figure(const struct finding *finding);
struct figure rows_figure(const struct finding *finding, size_t first, size_t count);
struct figure columns_figure(const struct finding *finding, size_t row, size_t first, size_t count);

/* Correlations with the labels: at each electrode's place, and the strongest `count` in order. */
struct figure scalp_figure(const struct ranking *electrodes);
struct figure ranking_figure(const struct ranking *ranking, const char *title, size_t count);

/* Scores against a quantity that runs from 0 to `x_end`. */
struct score_curve {
    const struct score *scores;
    const double *x;
    size_t count;
    double x_end;
    const char *x_title;
    double chance;  /* 0 if the scores do not share one */
    bool is_judged; /* false to show no verdicts, as for a session that is still under way */
};

void score_curve_draw(struct drawing on, struct rect rect, const struct score_curve *curve);
