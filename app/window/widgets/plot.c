#include "app/window/widgets/plot.h"

#include <string.h>

#include "report/chart.h"

enum { NAME_WIDTH = 48, SCALE_BAR_WIDTH = 64, TICK_SPACING_X = 72, TICK_SPACING_Y = 32 };

double plot_x(const struct plot *plot, double value)
{
    return plot->area.x + (value - plot->left) / (plot->right - plot->left) * plot->area.w;
}

double plot_y(const struct plot *plot, double value)
{
    return plot->area.y + (plot->top - value) / (plot->top - plot->bottom) * plot->area.h;
}

struct ticks {
    double first, step;
    int count;
};

static struct ticks ticks_between(double low, double high, double room, double spacing)
{
    if (!(high > low) || !isfinite(high - low) || room <= 0) {
        return (struct ticks){0};
    }
    /* However short the axis, it gets two ticks, since one gives no scale. */
    double step = round_step_below((high - low) * fmin(2 * spacing / room, 0.5));
    double first = ceil(low / step - 1e-9);
    return (struct ticks){first * step, step, (int)(floor(high / step + 1e-9) - first) + 1};
}

static const char *tick_label(struct ticks ticks, int index)
{
    double value = round(ticks.first / ticks.step + index) * ticks.step;
    return phrase("%s%.6g", value < 0 ? "−" : "", fabs(value));
}

void plot_axis_x(struct ui *ui, const struct plot *plot, const char *title)
{
    struct rect area = plot->area;
    double base = area.y + area.h;
    struct ticks ticks = ticks_between(plot->left, plot->right, area.w, TICK_SPACING_X);
    draw_rule_across(&ui->canvas, area.x, base, area.w, COLOUR_OUTLINE);
    for (int i = 0; i < ticks.count; i++) {
        double x = plot_x(plot, ticks.first + i * ticks.step);
        draw_rule_down(&ui->canvas, x, area.y, area.h, faded(COLOUR_TEXT, 0.05));
        draw_rule_down(&ui->canvas, x, base, 4, COLOUR_OUTLINE);
        ui_text(ui, around((struct point){x, base + 14}, TICK_SPACING_X, 16), TYPE_SMALL,
                ALIGN_CENTRE, tick_label(ticks, i));
    }
    ui_text(ui, (struct rect){area.x, base + 24, area.w, 16}, TYPE_SMALL, ALIGN_CENTRE, title);
}

void plot_axis_y(struct ui *ui, const struct plot *plot, const char *title)
{
    struct rect area = plot->area;
    struct ticks ticks = ticks_between(plot->bottom, plot->top, area.h, TICK_SPACING_Y);
    for (int i = 0; i < ticks.count; i++) {
        double y = plot_y(plot, ticks.first + i * ticks.step);
        draw_rule_across(&ui->canvas, area.x, y, area.w, faded(COLOUR_TEXT, 0.05));
        ui_text(ui, (struct rect){area.x - AXIS_BESIDE, y - 8, AXIS_BESIDE - GAP_SMALL, 16},
                TYPE_SMALL, ALIGN_RIGHT, tick_label(ticks, i));
    }
    ui_text(ui, (struct rect){area.x - AXIS_BESIDE, area.y - 26, area.w + AXIS_BESIDE, 16},
            TYPE_SMALL, ALIGN_LEFT, title);
}

struct channel_stack channel_stack_in(struct rect rect, size_t count, double microvolts)
{
    cut_left(&rect, NAME_WIDTH);
    cut_right(&rect, SCALE_BAR_WIDTH);
    cut_bottom(&rect, AXIS_BELOW);
    return (struct channel_stack){rect, count, microvolts};
}

/* Long names such as "Channel 12" differ at their ends, so that is the part to keep. */
static const char *shortened(struct ui *ui, const char *name)
{
    const char *last_word = strrchr(name, ' ');
    bool fits = ui_text_width(ui, TYPE_CAPTION, name) <= NAME_WIDTH - GAP_SMALL;
    return fits || !last_word ? name : last_word + 1;
}

struct trace channel_stack_row(struct ui *ui, const struct channel_stack *stack, size_t row,
                               const char *name, colour_t name_colour)
{
    double height = stack->area.h / (double)stack->count;
    double y = stack->area.y + ((double)row + 0.5) * height;
    /* Where rows are lower than the text, only every few get a name. */
    if (row % (size_t)ceil(TYPE_SMALL.size / fmax(height, 0.1)) == 0) {
        ui_text(ui, (struct rect){stack->area.x - NAME_WIDTH, y - 8, NAME_WIDTH - GAP_SMALL, 16},
                coloured(TYPE_CAPTION, name_colour), ALIGN_RIGHT, shortened(ui, name));
    }
    return (struct trace){
        .x = stack->area.x, .y = y, .gain = height / stack->microvolts, .colour = COLOUR_TRACE};
}

void channel_stack_scale_bar(struct ui *ui, const struct channel_stack *stack)
{
    struct rect area = stack->area;
    double gain = area.h / (double)stack->count / stack->microvolts;
    if (gain <= 0) {
        return;
    }
    double microvolts = round_step_below(48 / gain);
    struct rect bar = {area.x + area.w + GAP_SMALL, area.y + area.h - microvolts * gain, 2,
                       microvolts * gain};
    draw_rect(&ui->canvas, bar, 0, COLOUR_MUTED);
    ui_text(ui, (struct rect){bar.x + 6, bar.y, SCALE_BAR_WIDTH, bar.h}, TYPE_SMALL, ALIGN_LEFT,
            microvolts < 1000 ? phrase("%g µV", microvolts) : phrase("%g mV", microvolts / 1000));
}
