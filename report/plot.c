#include "report/plot.h"

#include <stdio.h>

#include "base/memory.h"
#include "base/os/libc.h"
#include "eeg/montage.h"

enum { TICK_SPACING_X = 72, TICK_SPACING_Y = 32, KEY_STEPS = 48, EAR_POINTS = 9 };

double plot_x(const struct plot *plot, double value)
{
    return plot->area.x + (value - plot->left) / (plot->right - plot->left) * plot->area.w;
}

double plot_y(const struct plot *plot, double value)
{
    return plot->area.y + (plot->top - value) / (plot->top - plot->bottom) * plot->area.h;
}

double round_step_below(double value)
{
    double power = pow(10, floor(log10(value)));
    double digit = value / power;
    return power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

struct type plot_type(struct drawing on)
{
    return (struct type){12, WEIGHT_REGULAR, palette_of(on)->muted};
}

struct tick {
    double value;
    char label[32];
};

/* Finds a round value on an axis that is `room` long, counting from 0. False past the last. */
static bool find_tick(double low, double high, double room, double spacing, int index,
                      struct tick *tick)
{
    if (!(high > low) || !isfinite(high - low) || room <= 0) {
        return false;
    }
    /* However short the axis, it gets two ticks, since one gives no scale. */
    double step = round_step_below((high - low) * fmin(2 * spacing / room, 0.5));
    double first = ceil(low / step - 1e-9);
    tick->value = (first + index) * step;
    snprintf(tick->label, sizeof tick->label, "%s%.6g", tick->value < 0 ? "−" : "",
             fabs(tick->value));
    return index <= floor(high / step + 1e-9) - first;
}

void plot_x_axis(struct drawing on, const struct plot *plot, const char *title)
{
    const struct palette *palette = palette_of(on);
    struct rect area = plot->area;
    double base = area.y + area.h;
    struct tick tick;
    paint_line(on, (struct point){area.x, base}, (struct point){area.x + area.w, base}, 1,
               palette->axis);
    for (int i = 0; find_tick(plot->left, plot->right, area.w, TICK_SPACING_X, i, &tick); i++) {
        double x = plot_x(plot, tick.value);
        paint_line(on, (struct point){x, area.y}, (struct point){x, base}, 1, palette->grid);
        paint_line(on, (struct point){x, base}, (struct point){x, base + 4}, 1, palette->axis);
        paint_text(on, around((struct point){x, base + 14}, TICK_SPACING_X, 16), plot_type(on),
                   ALIGN_CENTRE, tick.label);
    }
    paint_text(on, (struct rect){area.x, base + 24, area.w, 16}, plot_type(on), ALIGN_CENTRE,
               title);
}

void plot_y_axis(struct drawing on, const struct plot *plot, const char *title)
{
    struct rect area = plot->area;
    double left = area.x - AXIS_BESIDE;
    struct tick tick;
    for (int i = 0; find_tick(plot->bottom, plot->top, area.h, TICK_SPACING_Y, i, &tick); i++) {
        double y = plot_y(plot, tick.value);
        paint_line(on, (struct point){area.x, y}, (struct point){area.x + area.w, y}, 1,
                   palette_of(on)->grid);
        paint_text(on, (struct rect){left, y - 8, AXIS_BESIDE - 8, 16}, plot_type(on), ALIGN_RIGHT,
                   tick.label);
    }
    paint_text(on, (struct rect){left, area.y - AXIS_ABOVE, area.w + AXIS_BESIDE, 16},
               plot_type(on), ALIGN_LEFT, title);
}

void plot_level(struct drawing on, const struct plot *plot, double value, const char *name)
{
    struct rect area = plot->area;
    double y = plot_y(plot, value);
    paint_line(on, (struct point){area.x, y}, (struct point){area.x + area.w, y}, 1,
               palette_of(on)->muted);
    paint_text(on, (struct rect){area.x, y + 2, area.w, 16}, plot_type(on), ALIGN_RIGHT, name);
}

colour_t ramp_colour(const struct palette *palette, struct ramp ramp, double value)
{
    double share = (value - ramp.low) / (ramp.high - ramp.low);
    double place = (RAMP_STOPS - 1) * (share > 0 ? MIN(share, 1) : 0);
    int stop = MIN((int)place, RAMP_STOPS - 2);
    const colour_t *from = &palette->ramps[ramp.kind][stop];
    colour_t colour = 0xFF;
    for (int shift = 8; shift < 32; shift += 8) {
        double mixed = (from[0] >> shift & 255) * (stop + 1 - place) +
                       (from[1] >> shift & 255) * (place - stop);
        colour |= (colour_t)lround(mixed) << shift;
    }
    return colour;
}

colour_t readable_on(colour_t colour)
{
    double luma = 0.3 * (colour >> 24) + 0.59 * (colour >> 16 & 255) + 0.11 * (colour >> 8 & 255);
    return luma > 128 ? 0x000000FFU : 0xFFFFFFFFU;
}

void plot_ramp_key(struct drawing on, struct rect rect, enum ramp_kind kind, const char *low,
                   const char *high)
{
    const struct ramp steps = {0, KEY_STEPS - 1, kind};
    struct rect bar = cut_top(&rect, 8);
    /* Each step runs on to the end, under the later ones, so that no seam shows between them. */
    for (int i = 0; i < KEY_STEPS; i++) {
        paint_box(on, bar, ramp_colour(palette_of(on), steps, i));
        cut_left(&bar, rect.w / KEY_STEPS);
    }
    rect.h = RAMP_HEIGHT - 8;
    paint_text(on, rect, plot_type(on), ALIGN_LEFT, low);
    paint_text(on, rect, plot_type(on), ALIGN_RIGHT, high);
}

struct scalp plot_scalp(struct drawing on, struct rect rect)
{
    const struct palette *palette = palette_of(on);
    double radius = fmin(rect.w, rect.h) / 2.2;
    struct point centre = {middle(rect).x, middle(rect).y + radius * 0.05};
    const struct point nose[] = {{centre.x - radius * 0.13, centre.y - radius * 0.98},
                                 {centre.x, centre.y - radius * 1.12},
                                 {centre.x + radius * 0.13, centre.y - radius * 0.98}};
    on.backend->lines(on.target, nose, COUNT_OF(nose), 1.5, palette->axis);
    for (int side = -1; side <= 1; side += 2) {
        struct point ear[EAR_POINTS];
        for (int i = 0; i < EAR_POINTS; i++) {
            double angle = M_PI * i / (EAR_POINTS - 1);
            ear[i] = (struct point){centre.x + side * radius * (0.98 + 0.1 * sin(angle)),
                                    centre.y + radius * 0.18 * cos(angle)};
        }
        on.backend->lines(on.target, ear, EAR_POINTS, 1.5, palette->axis);
    }
    paint_circle(on, centre, radius, 0, palette->well);
    paint_circle(on, centre, radius, 1.5, palette->axis);
    return (struct scalp){centre, radius};
}

bool scalp_place(const struct scalp *scalp, const char *electrode, struct point *place)
{
    struct electrode found;
    if (!montage_find(electrode, &found)) {
        return false;
    }
    *place = (struct point){scalp->centre.x + found.map_x * scalp->radius,
                            scalp->centre.y - found.map_y * scalp->radius};
    return true;
}
