#include <math.h>
#include <string.h>

#include "analysis/evaluation/wording.h"
#include "base/memory.h"
#include "base/text.h"
#include "report/chart.h"
#include "report/figures.h"

enum { MATRIX_SIDE = 432, LARGEST_CELL = 72, SMALLEST_NUMBERED_CELL = 20, NAME_ROOM = 126 };
enum { MOST_BINS = 40 };

static void draw_cell(struct page *page, double x, double y, double side, size_t count,
                      double share)
{
    if (count == 0 && side < LARGEST_CELL) {
        return;
    }
    page_print(page, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"/>\n",
               x, y, side, side, chart_shade(share).text);
    if (side >= SMALLEST_NUMBERED_CELL) {
        char text[24];
        snprintf(text, sizeof text, "%zu", count);
        chart_text(page, share > 0.55 ? "middle light" : "middle", x + side / 2, y + side / 2,
                   CHART_WIDTH, text);
    }
}

void figure_confusion(struct page *page, const struct readout *readout)
{
    size_t classes = readout->labels.count;
    double names = 0;
    for (size_t k = 0; k < classes; k++) {
        names = fmax(names, (double)strlen(readout->labels.items[k]) * LETTER_WIDTH);
    }
    names = fmin(names, NAME_ROOM);
    double cell = fmin(MATRIX_SIDE / (double)classes, LARGEST_CELL);
    double side = cell * (double)classes;
    double left = fmax((CHART_WIDTH - side) / 2 - 20, names + 36);
    double top = 24;
    bool upright = names > cell - 4;
    double below = top + side + (upright ? names + 24 : 34);
    page_begin_figure(page, "Confusion matrix", CHART_WIDTH, below + 12);
    for (size_t truth = 0; truth < classes; truth++) {
        double offset = (double)truth * cell;
        for (size_t answer = 0; answer < classes; answer++) {
            size_t count = readout->confusion[truth * classes + answer];
            draw_cell(page, left + (double)answer * cell, top + offset, cell, count,
                      (double)count / (double)MAX(readout->classes[truth].trials, 1));
        }
        chart_box(page, "frame", left + offset, top + offset, cell, cell);
        if (truth % (size_t)ceil(12 / cell) == 0) {
            const char *label = readout->labels.items[truth];
            chart_text(page, "end", left - 8, top + offset + cell / 2, NAME_ROOM, label);
            page_print(page, "<g transform=\"translate(%.1f %.1f) rotate(%d)\">",
                       left + offset + cell / 2, top + side + (upright ? 8 : 14), -90 * upright);
            chart_text(page, upright ? "end" : "middle", 0, 0, NAME_ROOM, label);
            page_print(page, "</g>\n");
        }
    }
    chart_box(page, "frame", left, top, side, side);
    chart_text(page, "middle", left + side / 2, below, CHART_WIDTH, "Predicted");
    page_print(page, "<g transform=\"translate(%.1f %.1f) rotate(-90)\">", left - names - 24,
               top + side / 2);
    chart_text(page, "middle", 0, 0, CHART_WIDTH, "True");
    page_print(page, "</g>\n");
    chart_key(page, left + side + 28, top + 20, "Share of the row", "0%", "100%");
    page_begin_caption(page);
    page_print(page, "Confusion matrix, in held-out trials. Right answers lie on the outlined "
                     "diagonal.");
    page_end_figure(page);
}

/* With equal classes, scores come in steps of one trial. Bins of whole steps show no false comb. */
static double bin_width(const struct readout *readout, double span)
{
    double step = 1 / (double)readout->trials;
    return step * fmax(ceil(span / step / (MOST_BINS - 2)), 1);
}

static void mark_score(struct page *page, const char *style, const struct axis *across,
                       double score, double y, double bottom, const char *name)
{
    char text[64] = "";
    double x = axis_place(across, score);
    text_append(text, sizeof text, "%s %s", name, as_percent(score).text);
    bool leftwards = x > across->to - 110;
    chart_line(page, style, x, y - 6, x, bottom);
    chart_text(page, leftwards ? "end halo" : "start halo", x + (leftwards ? -6 : 6), y,
               CHART_WIDTH, text);
}

void figure_null_scores(struct page *page, const struct readout *readout)
{
    double observed = readout->score.balanced_accuracy;
    double low = fmin(observed, readout->chance);
    double high = fmax(observed, readout->chance);
    for (size_t i = 0; i < readout->null_count; i++) {
        low = fmin(low, readout->null_scores[i]);
        high = fmax(high, readout->null_scores[i]);
    }
    struct axis across = {.from = 70, .to = CHART_WIDTH - 24};
    axis_fit_percent(&across, low, high);
    double width = bin_width(readout, across.high - across.low);
    double start = floor(across.low * (double)readout->trials) / (double)readout->trials -
                   0.5 / (double)readout->trials;
    double counts[MOST_BINS + 1] = {0};
    double tallest = 5;
    for (size_t i = 0; i < readout->null_count; i++) {
        int bin = (int)CLAMP((readout->null_scores[i] - start) / width, 0, MOST_BINS);
        tallest = fmax(tallest, ++counts[bin]);
    }
    struct axis up = {0, tallest, 200, 44};
    page_begin_figure(page, "Null distribution", CHART_WIDTH, up.from + CHART_BELOW);
    chart_axis_up(page, &up, across.from, across.to, "Shuffles");
    for (int bin = 0; bin <= MOST_BINS; bin++) {
        double x = axis_place(&across, start + bin * width);
        double y = axis_place(&up, counts[bin]);
        if (counts[bin] > 0) {
            chart_box(page, "bar", x + 0.5, y,
                      axis_place(&across, start + (bin + 1) * width) - x - 1, up.from - y);
        }
    }
    chart_axis_across(page, &across, up.from, up.from, "Balanced accuracy");
    mark_score(page, "chance", &across, readout->chance, 30, up.from, "chance");
    mark_score(page, "curve", &across, observed, 10, up.from, "observed");
    page_begin_caption(page);
    page_print(page,
               "Null distribution: the scores of %zu shuffle%s of the labels, each trained and "
               "tested afresh, beside the observed score (%s).",
               readout->null_count, plural(readout->null_count),
               as_p_value(readout->score.p_value).text);
    page_end_figure(page);
}
