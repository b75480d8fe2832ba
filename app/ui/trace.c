/* Signals are drawn straight into the pixels: Cairo takes ten times as long over a page of them. */
#include "app/ui/plot.h"
#include "base/memory.h"

/* Each pixel column is covered in this many slices, for smooth slopes. */
enum { SLICES = 3 };

struct extent {
    float low, high;
};

static float value_at(const struct trace *trace, double position)
{
    size_t before = MIN((size_t)position, trace->count - 2);
    float share = (float)(position - (double)before);
    return trace->samples[before] + share * (trace->samples[before + 1] - trace->samples[before]);
}

/* Of the line between two fractional positions. */
static struct extent extent_between(const struct trace *trace, double from, double to)
{
    double last = (double)trace->count - 1;
    from = CLAMP(from, 0, last);
    to = CLAMP(to, 0, last);
    float start = value_at(trace, from);
    float end = value_at(trace, to);
    struct extent extent = {MIN(start, end), MAX(start, end)};
    for (size_t i = (size_t)from + 1; i <= (size_t)to; i++) {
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

/* `spans` are pixel rows, already inside the clip. */
static void paint_column(uint32_t *column, size_t stride, const struct extent *spans, int slices,
                         colour_t colour)
{
    struct extent all = spans[0];
    for (int s = 1; s < slices; s++) {
        all = (struct extent){MIN(all.low, spans[s].low), MAX(all.high, spans[s].high)};
    }
    float opacity = (float)(colour & 255) * (256.0F / 255) / (float)slices;
    for (int y = (int)all.low; (float)y < all.high; y++) {
        float cover = 0;
        for (int s = 0; s < slices; s++) {
            float overlap = MIN(spans[s].high, (float)y + 1) - MAX(spans[s].low, (float)y);
            cover += MAX(overlap, 0);
        }
        uint32_t *pixel = column + (size_t)y * stride;
        *pixel = blend(*pixel, colour >> 8, (uint32_t)(cover * opacity));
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
    int slices = step < 0.25 ? 1 : SLICES;
    double reach = slices == 1 ? 0.5 : half_pen;

    cairo_surface_flush(canvas->surface);
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(canvas->surface);
    size_t stride = (size_t)cairo_image_surface_get_stride(canvas->surface) / sizeof *pixels;
    for (int x = MAX(left, 0); x < right && top < bottom; x++) {
        struct extent spans[SLICES];
        for (int s = 0; s < slices; s++) {
            double centre = x + (s + 0.5) / slices - origin;
            struct extent values =
                extent_between(trace, (centre - reach) / step, (centre + reach) / step);
            double upper =
                (trace->y - (values.high - trace->offset) * trace->gain) * scale - half_pen;
            double lower =
                (trace->y - (values.low - trace->offset) * trace->gain) * scale + half_pen;
            spans[s] =
                (struct extent){(float)CLAMP(upper, top, bottom), (float)CLAMP(lower, top, bottom)};
        }
        paint_column(pixels + x, stride, spans, slices, trace->colour);
    }
    cairo_surface_mark_dirty(canvas->surface);
}
