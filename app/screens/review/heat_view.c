/* Every trial by every channel, shaded by the size of its peak. */
#include "app/screens/review/desk.h"

enum { MARK_HEIGHT = 14 };

static struct ramp ramp_for(const struct desk *desk)
{
    return (struct ramp){0,
                         fmax(USUAL_PEAK_LIMIT, 50 * ceil(desk->ready.survey.typical_peak / 20))};
}

static void tools(struct app *app, struct desk *desk, struct rect *row)
{
    struct rect place = tool_place(row, 160);
    draw_ramp(&app->ui, centred(place, place.w, RAMP_HEIGHT), ramp_for(desk), "µV");
}

static const char *caption(struct app *app, struct desk *desk)
{
    (void)app;
    (void)desk;
    return "Peak of each trial and channel";
}

static void draw_marks(struct ui *ui, const struct desk *desk, const struct plot *plot)
{
    double width = plot->area.w / (double)desk->count;
    for (size_t i = 0; i < desk->count; i++) {
        bool rejected = entry_mark(desk, i).decision == DECIDED_REJECT;
        if (rejected || entry_is_proposed(desk, i)) {
            double height = rejected ? MARK_HEIGHT - 4 : 3;
            draw_rect(&ui->canvas,
                      (struct rect){plot->area.x + (double)i * width, plot->area.y - height - 2,
                                    fmax(width - 1, 1), height},
                      0, rejected ? COLOUR_DANGER : COLOUR_WARNING);
        }
    }
    struct rect current = {plot->area.x + (double)desk->current * width, plot->area.y, width,
                           plot->area.h};
    draw_outline(&ui->canvas, inset(current, -1, -1), 0, 1, COLOUR_TEXT);
}

/* Round ticks would fall between the trials where there are few. */
static void draw_axis(struct ui *ui, const struct plot *plot, size_t count)
{
    struct rect below = {plot->area.x, plot->area.y + plot->area.h + 6, plot->area.w, 16};
    if (plot->area.w / (double)count < 32) {
        plot_axis_x(ui, plot, "Trial, in order");
        return;
    }
    for (int i = 0; i < (int)count; i++) {
        ui_text(ui, column_of(below, i, (int)count, 0), TYPE_SMALL, ALIGN_CENTRE,
                phrase("%d", i + 1));
    }
    below.y += 18;
    ui_text(ui, below, TYPE_SMALL, ALIGN_CENTRE, "Trial, in order");
}

static void draw_plot(struct app *app, struct desk *desk, struct rect area)
{
    struct ui *ui = &app->ui;
    const struct survey *survey = &desk->ready.survey;
    cut_top(&area, MARK_HEIGHT);
    struct channel_stack stack = channel_stack_in(area, survey->rows.count, 1);
    stack.area.w = area.x + area.w - stack.area.x - GAP;
    struct plot plot = {stack.area, 0.5, (double)desk->count + 0.5};
    draw_axis(ui, &plot, desk->count);
    draw_grid(&ui->canvas, stack.area,
              &(struct grid){survey->peaks, desk->count, stack.count, stack.count, ramp_for(desk)});
    for (size_t c = 0; c < stack.count; c++) {
        channel_stack_row(ui, &stack, c, survey->rows.items[c], COLOUR_MUTED);
    }
    draw_marks(ui, desk, &plot);
    struct rect footer = cut_bottom(&area, 16);
    ui_text(ui, footer, TYPE_SMALL, ALIGN_LEFT, "Tall marks: rejected. Short: proposed.");
    struct touch touch = ui_touch(ui, "heat map", stack.area);
    if (!touch.hovered) {
        return;
    }
    size_t entry =
        (size_t)((ui->input.mouse.x - stack.area.x) / stack.area.w * (double)desk->count);
    size_t row = (size_t)((ui->input.mouse.y - stack.area.y) / stack.area.h * (double)stack.count);
    const struct recording *own = &app->library.dataset.recordings[desk->entries[entry].recording];
    const char *name = survey->rows.items[row];
    float peak = survey->peaks[entry * stack.count + row];
    ui_text(ui, footer, coloured(TYPE_CAPTION, COLOUR_TEXT), ALIGN_RIGHT,
            phrase("%s, %s  %s", entry_name(app, &desk->entries[entry]), name,
                   isnan(peak) ? "absent" : phrase("%.0f µV", peak)));
    if (touch.clicked) {
        int channel = recording_find_channel(own, name);
        desk->current = entry;
        desk->channel = channel < 0 ? desk->channel : channel;
        desk->view = 0;
    }
}

const struct view heat_view = {"Heat map", PRODUCT_SURVEY, tools, caption, draw_plot};
