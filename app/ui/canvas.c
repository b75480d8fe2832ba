#include "app/ui/canvas.h"

#include "base/memory.h"

bool canvas_resize(struct canvas *canvas, int width, int height, double scale, struct error *error)
{
    if (canvas->cairo && width == canvas->width && height == canvas->height &&
        scale == canvas->scale) {
        return true;
    }
    canvas_destroy(canvas);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    *canvas = (struct canvas){surface, cairo_create(surface), width, height, scale};
    if (cairo_status(canvas->cairo) != CAIRO_STATUS_SUCCESS) {
        canvas_destroy(canvas);
        error_out_of_memory(error);
        return false;
    }
    cairo_scale(canvas->cairo, scale, scale);
    cairo_set_line_cap(canvas->cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(canvas->cairo, CAIRO_LINE_JOIN_ROUND);
    return true;
}

void canvas_destroy(struct canvas *canvas)
{
    cairo_destroy(canvas->cairo);
    cairo_surface_destroy(canvas->surface);
    *canvas = (struct canvas){0};
}

struct rect canvas_bounds(const struct canvas *canvas)
{
    return (struct rect){0, 0, canvas->width / canvas->scale, canvas->height / canvas->scale};
}

void canvas_set_colour(struct canvas *canvas, colour_t colour)
{
    cairo_set_source_rgba(canvas->cairo, (colour >> 24) / 255.0, (colour >> 16 & 255) / 255.0,
                          (colour >> 8 & 255) / 255.0, (colour & 255) / 255.0);
}

static double snap(const struct canvas *canvas, double points)
{
    return round(points * canvas->scale) / canvas->scale;
}

static struct rect snapped(const struct canvas *canvas, struct rect rect)
{
    double x = snap(canvas, rect.x);
    double y = snap(canvas, rect.y);
    return (struct rect){x, y, snap(canvas, rect.x + rect.w) - x,
                         snap(canvas, rect.y + rect.h) - y};
}

static void trace_rect(cairo_t *cairo, struct rect rect, double radius)
{
    radius = fmin(radius, fmin(rect.w, rect.h) / 2);
    if (radius <= 0) {
        cairo_rectangle(cairo, rect.x, rect.y, rect.w, rect.h);
        return;
    }
    struct rect centres = inset(rect, radius, radius);
    cairo_new_sub_path(cairo);
    cairo_arc(cairo, centres.x + centres.w, centres.y, radius, -M_PI_2, 0);
    cairo_arc(cairo, centres.x + centres.w, centres.y + centres.h, radius, 0, M_PI_2);
    cairo_arc(cairo, centres.x, centres.y + centres.h, radius, M_PI_2, M_PI);
    cairo_arc(cairo, centres.x, centres.y, radius, M_PI, 3 * M_PI_2);
    cairo_close_path(cairo);
}

void canvas_clip(struct canvas *canvas, struct rect rect)
{
    cairo_save(canvas->cairo);
    trace_rect(canvas->cairo, snapped(canvas, rect), 0);
    cairo_clip(canvas->cairo);
}

void canvas_unclip(struct canvas *canvas)
{
    cairo_restore(canvas->cairo);
}

struct rect canvas_visible(const struct canvas *canvas)
{
    double left, top, right, bottom;
    cairo_clip_extents(canvas->cairo, &left, &top, &right, &bottom);
    return (struct rect){left, top, right - left, bottom - top};
}

static void fill(struct canvas *canvas, colour_t colour)
{
    canvas_set_colour(canvas, colour);
    cairo_fill(canvas->cairo);
}

static void stroke(struct canvas *canvas, double width, colour_t colour)
{
    canvas_set_colour(canvas, colour);
    cairo_set_line_width(canvas->cairo, width);
    cairo_stroke(canvas->cairo);
}

void draw_rect(struct canvas *canvas, struct rect rect, double radius, colour_t colour)
{
    rect = snapped(canvas, rect);
    /* Cairo fills a plain box far faster than a shape, so a tall one is round only at its ends. */
    if (radius > 0 && rect.h > 16 * radius && (colour & 255) == 255) {
        draw_rect(canvas, (struct rect){rect.x, rect.y, rect.w, 3 * radius}, radius, colour);
        draw_rect(canvas, (struct rect){rect.x, rect.y + rect.h - 3 * radius, rect.w, 3 * radius},
                  radius, colour);
        rect = snapped(canvas, inset(rect, 0, radius));
        radius = 0;
    }
    trace_rect(canvas->cairo, rect, radius);
    fill(canvas, colour);
}

static double whole_pixels(const struct canvas *canvas, double width)
{
    return fmax(floor(width * canvas->scale), 1) / canvas->scale;
}

void draw_outline(struct canvas *canvas, struct rect rect, double radius, double width,
                  colour_t colour)
{
    width = whole_pixels(canvas, width);
    trace_rect(canvas->cairo, inset(snapped(canvas, rect), width / 2, width / 2),
               radius - width / 2);
    stroke(canvas, width, colour);
}

void draw_rule_across(struct canvas *canvas, double x, double y, double length, colour_t colour)
{
    draw_rect(canvas, (struct rect){x, snap(canvas, y), length, whole_pixels(canvas, 1)}, 0,
              colour);
}

void draw_rule_down(struct canvas *canvas, double x, double y, double length, colour_t colour)
{
    draw_rect(canvas, (struct rect){snap(canvas, x), y, whole_pixels(canvas, 1), length}, 0,
              colour);
}

void draw_disc(struct canvas *canvas, struct point centre, double radius, colour_t colour)
{
    cairo_arc(canvas->cairo, centre.x, centre.y, radius, 0, 2 * M_PI);
    fill(canvas, colour);
}

void draw_ring(struct canvas *canvas, struct point centre, double radius, double width,
               colour_t colour)
{
    cairo_arc(canvas->cairo, centre.x, centre.y, radius, 0, 2 * M_PI);
    stroke(canvas, width, colour);
}

void draw_lines(struct canvas *canvas, const struct point *points, size_t count, double width,
                colour_t colour)
{
    for (size_t i = 0; i < count; i++) {
        cairo_line_to(canvas->cairo, points[i].x, points[i].y);
    }
    stroke(canvas, width, colour);
}
