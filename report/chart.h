/* What the SVG figures share: axes, labels and a colour scale. Sizes are the page's pixels. */
#pragma once

#include "report/page.h"

enum { CHART_WIDTH = 720, CHART_BELOW = 44, LETTER_WIDTH = 7 };

/* Maps values onto one direction of a figure. */
struct axis {
    double low, high;
    double from, to; /* where those lie */
    bool is_percent; /* the values are fractions */
};

/* The largest of 1, 2 or 5 times a power of ten that is at most `value`. */
double round_step_below(double value);

double axis_place(const struct axis *axis, double value);

/* Widens a range of fractions a little, to round percentages within 0 to 100. */
void axis_fit_percent(struct axis *axis, double low, double high);

/* A line with ticks, at `y` or `x`. Grid lines reach to `far`. */
void chart_axis_across(struct page *page, const struct axis *axis, double y, double far,
                       const char *title);
void chart_axis_up(struct page *page, const struct axis *axis, double x, double far,
                   const char *title);

/* `style` is a class of the style sheet. */
void chart_line(struct page *page, const char *style, double x1, double y1, double x2, double y2);
void chart_box(struct page *page, const char *style, double x, double y, double w, double h);

/* Filled if it stands out, so that no meaning rests on colour. */
void chart_dot(struct page *page, double x, double y, bool stands_out);

/* Centred on `y`. `style` has "start", "middle" or "end". Text wider than `room` loses its middle.
 */
void chart_text(struct page *page, const char *style, double x, double y, double room,
                const char *text);

/* "#rrggbb", from white at 0 to dark at 1, where text on it should be light above a half. */
struct shade {
    char text[8];
};
struct shade chart_shade(double share);

/* An upright bar of those shades, with its ends named. */
void chart_key(struct page *page, double x, double y, const char *title, const char *low,
               const char *high);
