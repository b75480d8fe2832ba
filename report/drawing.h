/* What a figure needs of the thing that it is drawn on. There are two backends: SVG, in svg.c, and
 * the window's canvas. Sizes are points, with y downwards. */
#pragma once

#include <stdint.h>

#include "base/string_list.h"
#include "report/geometry.h"

typedef uint32_t colour_t; /* 0xRRGGBBAA */

static inline colour_t faded(colour_t colour, double opacity)
{
    return (colour & 0xFFFFFF00U) | (colour_t)(opacity * 255 + 0.5);
}

enum weight { WEIGHT_REGULAR, WEIGHT_MEDIUM, WEIGHT_BOLD, WEIGHT_COUNT };

struct type {
    double size;
    enum weight weight;
    colour_t colour;
};

enum align { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT };

/* Colour scales. The unsigned ones change steadily in lightness, so that they read without hue. */
enum ramp_kind {
    RAMP_RISING, /* of several hues, for signals */
    RAMP_SIGNED,
    RAMP_ACCENT, /* of one hue, for results */
    RAMP_KINDS,
};

enum { RAMP_STOPS = 5 };

/* Figures name their colours by role, so that they suit both a dark window and white paper. */
struct palette {
    colour_t paper, well; /* behind a figure, and inside a shape such as the head */
    colour_t grid, axis;
    colour_t text, muted, accent;
    colour_t ramps[RAMP_KINDS][RAMP_STOPS]; /* from low to high */
};

struct ramp;
struct scalp;

struct drawing_backend {
    struct palette palette;
    void (*box)(void *target, struct rect rect, colour_t colour);
    void (*lines)(void *target, const struct point *points, size_t count, double width,
                  colour_t colour);
    /* Filled if `rim` is 0, and otherwise a ring of that width. */
    void (*circle)(void *target, struct point centre, double radius, double rim, colour_t colour);
    /* One line, midway down the rectangle, shortened if it is too wide. */
    void (*text)(void *target, struct rect rect, struct type type, enum align align,
                 const char *text);
    /* One line that reads upwards and ends at the top of the rectangle. */
    void (*upright_text)(void *target, struct rect rect, struct type type, const char *text);
    double (*text_width)(void *target, struct type type, const char *text);
    /* Fills a head with the channels' values, interpolated. NULL where there are no pixels. */
    void (*scalp_field)(void *target, const struct scalp *scalp, const struct string_list *channels,
                        const double *values, const struct ramp *ramp);
};

struct drawing {
    const struct drawing_backend *backend;
    void *target;
};

static inline const struct palette *palette_of(struct drawing on)
{
    return &on.backend->palette;
}

static inline void paint_box(struct drawing on, struct rect rect, colour_t colour)
{
    on.backend->box(on.target, rect, colour);
}

static inline void paint_line(struct drawing on, struct point from, struct point to, double width,
                              colour_t colour)
{
    on.backend->lines(on.target, (struct point[]){from, to}, 2, width, colour);
}

static inline void paint_circle(struct drawing on, struct point centre, double radius, double rim,
                                colour_t colour)
{
    on.backend->circle(on.target, centre, radius, rim, colour);
}

static inline void paint_text(struct drawing on, struct rect rect, struct type type,
                              enum align align, const char *text)
{
    on.backend->text(on.target, rect, type, align, text);
}

static inline double painted_width(struct drawing on, struct type type, const char *text)
{
    return on.backend->text_width(on.target, type, text);
}
