/* Signals are drawn straight into the pixels: Cairo takes ten times as long over a page of them. */
#include <limits.h>

#include "app/ui/plot.h"
#include "base/memory.h"

/* Each pixel column is covered in this many slices, for smooth slopes. */
enum { SLICES = 3 };

struct extent {
    float low, high;
};

/* Positions are signed, which converts to and from floating point far faster. */
static inline float value_at(const struct trace *trace, double position)
{
    int64_t before = MIN((int64_t)position, (int64_t)trace->count - 2);
    float share = (float)(position - (double)before);
    return trace->samples[before] + share * (trace->samples[before + 1] - trace->samples[before]);
}

/* Of the line between two fractional positions. */
static inline struct extent extent_between(const struct trace *trace, double from, double to)
{
    double last = (double)((int64_t)trace->count - 1);
    from = CLAMP(from, 0, last);
    to = CLAMP(to, 0, last);
    float start = value_at(trace, from);
    float end = value_at(trace, to);
    struct extent extent = {MIN(start, end), MAX(start, end)};
    for (int64_t i = (int64_t)from + 1; i <= (int64_t)to; i++) {
        extent.low = MIN(extent.low, trace->samples[i]);
        extent.high = MAX(extent.high, trace->samples[i]);
    }
    return extent;
}

/* `weight` is 0 to 256. */
static uint32_t blend(uint32_t under, uint32_t over, uint32_t weight)
{
    uint32_t red_blue = (under & 0xFF00FF) * (256 - weight) + (over & 0xFF00FF) * weight;
    uint32_t green = (under & 0xFF00) * (256 - weight) + (over & 0xFF00) * weight;
    return (red_blue >> 8 & 0xFF00FF) | (green >> 8 & 0xFF00);
}

/* `span` is in pixel rows, already inside the clip. Only its two ends are partly covered. */
static void paint_span(uint32_t *column, size_t stride, struct extent span, colour_t colour)
{
    int low = (int)(span.low * 256);
    int high = (int)(span.high * 256);
    uint32_t opacity = (colour & 255) + 1;
    for (int y = low >> 8; y << 8 < high; y++) {
        uint32_t *pixel = column + (size_t)y * stride;
        uint32_t weight = (uint32_t)(MIN(high, (y + 1) << 8) - MAX(low, y << 8)) * opacity >> 8;
        *pixel = weight == 256 ? colour >> 8 : blend(*pixel, colour >> 8, weight);
    }
}

/* The same for a column in SLICES slices, in 256ths of a pixel. */
static void paint_slices(uint32_t *column, size_t stride, const struct extent *spans,
                         colour_t colour)
{
    int lows[SLICES], highs[SLICES];
    int low = INT_MAX;
    int high = 0;
    for (int s = 0; s < SLICES; s++) {
        lows[s] = (int)(spans[s].low * 256);
        highs[s] = (int)(spans[s].high * 256);
        low = MIN(low, lows[s]);
        high = MAX(high, highs[s]);
    }
    for (int y = low & ~255; y < high; y += 256) {
        int cover = 0;
        for (int s = 0; s < SLICES; s++) {
            int overlap = MIN(highs[s], y + 256) - MAX(lows[s], y);
            cover += MAX(overlap, 0);
        }
        uint32_t *pixel = column + (size_t)(y >> 8) * stride;
        *pixel = blend(*pixel, colour >> 8, (uint32_t)cover * (colour & 255) / (255 * SLICES));
    }
}

void draw_trace(struct canvas *canvas, const struct trace *trace)
{
    if (trace->count < 2 || !(trace->step > 0)) {
        return;
    }
    double scale = canvas->scale;
    struct rect visible = canvas_visible(canvas);
    double origin = trace->x * scale;
    double step = trace->step * scale;
    int left = (int)lround(fmin(fmax(origin, visible.x * scale), canvas->width));
    int right = (int)lround(fmax(fmin(origin + (double)(trace->count - 1) * step,
                                      fmin((visible.x + visible.w) * scale, canvas->width)),
                                 0));
    double top = fmax(round(visible.y * scale), 0);
    double bottom = fmin(round((visible.y + visible.h) * scale), canvas->height);
    double half_pen = 0.42 * scale;
    int slices = step < 0.6 ? 1 : SLICES;
    double slice_width = 1.0 / slices;
    double per_pixel = 1 / step;
    double reach = slices == 1 ? 0.5 : half_pen;

    cairo_surface_flush(canvas->surface);
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(canvas->surface);
    size_t stride = (size_t)cairo_image_surface_get_stride(canvas->surface) / sizeof *pixels;
    for (int x = MAX(left, 0); x < right && top < bottom; x++) {
        struct extent spans[SLICES];
        for (int s = 0; s < slices; s++) {
            double centre = x + (s + 0.5) * slice_width - origin;
            struct extent values =
                extent_between(trace, (centre - reach) * per_pixel, (centre + reach) * per_pixel);
            double upper =
                (trace->y - (values.high - trace->offset) * trace->gain) * scale - half_pen;
            double lower =
                (trace->y - (values.low - trace->offset) * trace->gain) * scale + half_pen;
            spans[s] =
                (struct extent){(float)CLAMP(upper, top, bottom), (float)CLAMP(lower, top, bottom)};
        }
        if (slices == 1) {
            paint_span(pixels + x, stride, spans[0], trace->colour);
        } else {
            paint_slices(pixels + x, stride, spans, trace->colour);
        }
    }
    cairo_surface_mark_dirty(canvas->surface);
}
