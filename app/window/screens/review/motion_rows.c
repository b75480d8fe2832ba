/* Head motion under the channels: a row for each sensor, with a line for each of its axes. */
#include <string.h>

#include "analysis/numerics/moments.h"
#include "app/window/screens/review/review_screen.h"
#include "base/text.h"

enum { SENSOR_HEIGHT = 30, AXES = 3 };

/* The least that a row spans, so that a still head looks still. A small nod is about this large. */
static const double least_counts = 2000;

static const char *const sensors[] = {"Gyro", "Accel"};

/* Returns how many there are. */
static size_t find_axes(const struct motion *motion, const char *sensor,
                        const struct channel *axes[AXES])
{
    size_t count = 0;
    for (size_t c = 0; c < motion->channel_count && count < AXES; c++) {
        if (text_starts_with(motion->channels[c].name, sensor)) {
            axes[count++] = &motion->channels[c];
        }
    }
    return count;
}

double motion_rows_height(const struct motion *motion)
{
    const struct channel *axes[AXES];
    double height = 0;
    for (size_t s = 0; s < COUNT_OF(sensors); s++) {
        height += find_axes(motion, sensors[s], axes) > 0 ? SENSOR_HEIGHT : 0;
    }
    return height;
}

/* Each axis lies about its mean, and all share the scale that the widest swing needs. */
static void draw_axes(struct ui *ui, const struct motion *motion, const struct channel *const *axes,
                      size_t count, struct trace_range range, struct rect row)
{
    static const colour_t colours[] = SERIES_COLOURS;
    const struct viewport *viewport = range.viewport;
    double start = viewport->start * motion->rate;
    size_t first = MIN((size_t)start, motion->sample_count - 1);
    size_t length =
        MIN((size_t)(viewport->seconds * motion->rate) + 2, motion->sample_count - first);
    double step = row.w / (viewport->seconds * motion->rate);
    double counts = least_counts;
    struct trace traces[AXES];
    for (size_t a = 0; a < count; a++) {
        const float *samples = axes[a]->samples + first;
        traces[a] = (struct trace){
            samples,       length, row.x + ((double)first - start) * step, step,
            middle(row).y, 0,      signal_mean(samples, length),           colours[a]};
        for (size_t i = 0; i < length; i++) {
            counts = MAX(counts, 2 * fabs(samples[i] - traces[a].offset));
        }
    }
    double left = viewport->start - range.origin;
    canvas_clip(&ui->canvas, row);
    for (size_t a = 0; a < count; a++) {
        traces[a].gain = (row.h - GAP_TIGHT) / counts;
        draw_trace(&ui->canvas, &traces[a]);
        transcribe_trace(ui, &(struct plot){row, left, left + viewport->seconds}, axes[a]->name,
                         &traces[a]);
    }
    canvas_unclip(&ui->canvas);
    for (size_t a = 0; a < count; a++) {
        struct rect key = {row.x + row.w + GAP_SMALL + 12 * (double)a, row.y, 12, row.h};
        ui_text(ui, key, coloured(TYPE_CAPTION, colours[a]), ALIGN_LEFT,
                axes[a]->name + strlen(axes[a]->name) - 1);
    }
}

void motion_rows_draw(struct ui *ui, const struct motion *motion, struct trace_range range,
                      struct rect area, double name_width)
{
    for (size_t s = 0; s < COUNT_OF(sensors); s++) {
        const struct channel *axes[AXES];
        size_t count = find_axes(motion, sensors[s], axes);
        if (count > 0) {
            struct rect row = cut_top(&area, SENSOR_HEIGHT);
            draw_rect(&ui->canvas, (struct rect){row.x, row.y, row.w, 1}, 0, COLOUR_LINE);
            ui_text(ui, (struct rect){row.x - name_width, row.y, name_width - 6, row.h},
                    TYPE_CAPTION, ALIGN_RIGHT, sensors[s]);
            draw_axes(ui, motion, axes, count, range, row);
        }
    }
}
