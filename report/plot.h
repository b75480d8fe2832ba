/* The parts that all plots share, in the window and in a report: axes, colour scales and a head. */
#pragma once

#include "report/drawing.h"

/* Room that the axes need outside a plot's area, and the height of a colour scale's key. */
enum { AXIS_BELOW = 40, AXIS_BESIDE = 40, AXIS_ABOVE = 26, RAMP_HEIGHT = 26 };

struct plot {
    struct rect area;
    double left, right; /* the values at its edges */
    double bottom, top;
};

double plot_x(const struct plot *plot, double value);
double plot_y(const struct plot *plot, double value);

/* The largest of 1, 2 or 5 times a power of ten that is at most `value`. */
double round_step_below(double value);

/* The type of ticks, titles and keys. */
struct type plot_type(struct drawing on);

/* Grid lines and numbers. The title goes under the numbers of x, and above those of y. */
void plot_x_axis(struct drawing on, const struct plot *plot, const char *title);
void plot_y_axis(struct drawing on, const struct plot *plot, const char *title);

/* A line across the plot at a reference value, such as chance, named at its right end. */
void plot_level(struct drawing on, const struct plot *plot, double value, const char *name);

/* A colour scale, with the values at its ends. */
struct ramp {
    double low, high;
    enum ramp_kind kind;
};

/* Values beyond the ends take the ends' colours, and NaN the lowest. */
colour_t ramp_colour(const struct palette *palette, struct ramp ramp, double value);

/* Black or white, whichever can be read on `colour`. */
colour_t readable_on(colour_t colour);

/* A bar of the scale's colours, with its ends named beneath. */
void plot_ramp_key(struct drawing on, struct rect rect, enum ramp_kind kind, const char *low,
                   const char *high);

/* A head seen from above, nose up. */
struct scalp {
    struct point centre;
    double radius;
};

/* Draws it as large as fits. */
struct scalp plot_scalp(struct drawing on, struct rect rect);

/* False if the 10-10 system has no such name. */
bool scalp_place(const struct scalp *scalp, const char *electrode, struct point *place);
