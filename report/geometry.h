/* Rectangles in points, which in the window are pixels ÷ scale. Layout is done by cutting pieces
 * off them. */
#pragma once

#include <math.h>
#include <stdbool.h>

struct point {
    double x, y;
};

struct rect {
    double x, y, w, h;
};

static inline struct rect cut_top(struct rect *from, double size)
{
    struct rect piece = {from->x, from->y, from->w, fmin(size, from->h)};
    from->y += piece.h;
    from->h -= piece.h;
    return piece;
}

static inline struct rect cut_bottom(struct rect *from, double size)
{
    size = fmin(size, from->h);
    from->h -= size;
    return (struct rect){from->x, from->y + from->h, from->w, size};
}

static inline struct rect cut_left(struct rect *from, double size)
{
    struct rect piece = {from->x, from->y, fmin(size, from->w), from->h};
    from->x += piece.w;
    from->w -= piece.w;
    return piece;
}

static inline struct rect cut_right(struct rect *from, double size)
{
    size = fmin(size, from->w);
    from->w -= size;
    return (struct rect){from->x + from->w, from->y, size, from->h};
}

static inline struct rect inset(struct rect rect, double x, double y)
{
    return (struct rect){rect.x + x, rect.y + y, fmax(rect.w - 2 * x, 0), fmax(rect.h - 2 * y, 0)};
}

/* At most `w` by `h`, in the middle. */
static inline struct rect centred(struct rect rect, double w, double h)
{
    return inset(rect, fmax(rect.w - w, 0) / 2, fmax(rect.h - h, 0) / 2);
}

/* One of `count` equal columns. */
static inline struct rect column_of(struct rect rect, int index, int count, double gap)
{
    double width = (rect.w - gap * (count - 1)) / count;
    return (struct rect){rect.x + index * (width + gap), rect.y, width, rect.h};
}

static inline struct point middle(struct rect rect)
{
    return (struct point){rect.x + rect.w / 2, rect.y + rect.h / 2};
}

static inline struct rect around(struct point centre, double w, double h)
{
    return (struct rect){centre.x - w / 2, centre.y - h / 2, w, h};
}

static inline bool contains(struct rect rect, struct point point)
{
    return point.x >= rect.x && point.x < rect.x + rect.w && point.y >= rect.y &&
           point.y < rect.y + rect.h;
}
