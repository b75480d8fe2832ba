#include "app/window/screens/readout_view.h"
#include "app/window/widgets/plot.h"
#include "base/memory.h"

enum { BINS_MAX = 50 };

/* Names lie above the plot, on two lines, since the score may sit right on chance. */
static void draw_marker(struct ui *ui, const struct plot *plot, double value, colour_t colour,
                        const char *name, int line)
{
    double x = plot_x(plot, value);
    double width = ui_text_width(ui, TYPE_CAPTION, name);
    struct rect area = plot->area;
    double top = area.y - 4 - 16 * line;
    double left = CLAMP(x - width / 2, area.x + 12, area.x + area.w + 12 - width);
    draw_rect(&ui->canvas, (struct rect){x - 0.75, area.y, 1.5, area.h}, 0, colour);
    ui_text(ui, (struct rect){left, top - 16, width, 16}, coloured(TYPE_CAPTION, colour),
            ALIGN_LEFT, name);
}

/* Scores come in steps of 1 ÷ trials, so bins are whole steps wide, or they would look combed. */
static void draw_histogram(struct ui *ui, struct plot *plot, const struct readout *readout)
{
    double step = 100.0 / (double)readout->trials;
    double width = step * ceil(plot->right / step / (BINS_MAX - 2));
    size_t counts[BINS_MAX] = {0};
    for (size_t i = 0; i < readout->null_count; i++) {
        size_t bin = (size_t)((100 * readout->null_scores[i] + step / 2) / width);
        size_t count = ++counts[MIN(bin, BINS_MAX - 1)];
        plot->top = fmax(plot->top, 1.3 * (double)count);
    }
    plot_axis_y(ui, plot, "Shuffles");
    canvas_clip(&ui->canvas, plot->area);
    for (size_t bin = 0; bin < BINS_MAX; bin++) {
        double left = plot_x(plot, (double)bin * width - step / 2);
        double right = plot_x(plot, (double)(bin + 1) * width - step / 2);
        double top = plot_y(plot, (double)counts[bin]);
        draw_rect(&ui->canvas, (struct rect){left, top, right - left - 1, plot_y(plot, 0) - top}, 0,
                  COLOUR_OUTLINE);
    }
    canvas_unclip(&ui->canvas);
}

void readout_draw_null(struct ui *ui, const struct readout *readout, struct rect rect)
{
    const struct score *score = &readout->score;
    cut_top(&rect, 38);
    cut_left(&rect, readout->null_count ? AXIS_BESIDE : GAP_SMALL);
    cut_right(&rect, 12);
    cut_bottom(&rect, AXIS_BELOW);
    double highest = fmax(1.3 * score->interval[1], 2.5 * readout->chance);
    struct plot plot = {rect, 0, fmin(100, 5 * ceil(20 * highest)), 0, 1};
    plot_axis_x(ui, &plot, "Balanced accuracy (%)");
    if (readout->null_count > 0) {
        draw_histogram(ui, &plot, readout);
    }
    double low = plot_x(&plot, 100 * score->interval[0]);
    double high = plot_x(&plot, 100 * score->interval[1]);
    draw_rect(&ui->canvas, (struct rect){low, rect.y, high - low, rect.h}, 0,
              faded(COLOUR_ACCENT, 0.12));
    draw_marker(ui, &plot, 100 * readout->chance, COLOUR_MUTED, "Chance", 0);
    draw_marker(ui, &plot, 100 * score->balanced_accuracy, COLOUR_ACCENT, "Score and interval", 1);
}

static void draw_cell(struct ui *ui, struct rect cell, size_t count, size_t row_total,
                      bool diagonal)
{
    double share = row_total ? (double)count / (double)row_total : 0;
    double radius = fmin(cell.h / 8, 4);
    cell = inset(cell, fmin(1, cell.w / 20), fmin(1, cell.h / 20));
    draw_rect(&ui->canvas, cell, radius, COLOUR_BACKGROUND);
    draw_rect(&ui->canvas, cell, radius, faded(COLOUR_ACCENT, share));
    if (diagonal) {
        draw_outline(&ui->canvas, cell, radius, 1, faded(COLOUR_TEXT, 0.3));
    }
    struct type type = {CLAMP(cell.h * 0.45, 9, 15), WEIGHT_MEDIUM,
                        share > 0.55 ? COLOUR_ON_ACCENT : COLOUR_TEXT};
    const char *text = phrase("%zu", count);
    if (count > 0 && cell.h >= 10 && ui_text_width(ui, type, text) <= cell.w) {
        ui_text(ui, cell, type, ALIGN_CENTRE, text);
    }
}

void readout_draw_confusion(struct ui *ui, const struct symbols *symbols,
                            const struct readout *readout, struct rect rect)
{
    size_t classes = readout->labels.count;
    struct rect caption = cut_bottom(&rect, 16);
    struct type type = {CLAMP(rect.h / (double)classes * 0.7, 9, 14), WEIGHT_MEDIUM, COLOUR_TEXT};
    double name_width = 0;
    for (size_t i = 0; i < classes; i++) {
        const char *symbol = symbols_find(symbols, readout->labels.items[i]);
        name_width =
            fmin(fmax(name_width, ui_text_width(ui, type, symbol) + GAP_SMALL), rect.w / 4);
    }
    double height = fmin((rect.h - 24) / (double)classes, 80);
    double width = fmin((rect.w - name_width) / (double)classes, fmax(1.4 * height, name_width));
    struct rect grid =
        centred(rect, name_width + width * (double)classes, 24 + height * (double)classes);
    struct rect names = cut_left(&grid, name_width);
    for (size_t truth = 0; truth < classes; truth++) {
        const char *symbol = symbols_find(symbols, readout->labels.items[truth]);
        double y = grid.y + 20 + (double)truth * height;
        if (height >= 9) {
            ui_text(ui, (struct rect){names.x, y, names.w - GAP_SMALL, height}, type, ALIGN_RIGHT,
                    symbol);
            ui_text(ui, (struct rect){grid.x + (double)truth * width, grid.y, width, 18}, type,
                    ALIGN_CENTRE, symbol);
        }
        for (size_t guess = 0; guess < classes; guess++) {
            draw_cell(ui, (struct rect){grid.x + (double)guess * width, y, width, height},
                      readout->confusion[truth * classes + guess], readout->classes[truth].trials,
                      truth == guess);
        }
    }
    ui_text(ui, caption, TYPE_SMALL, ALIGN_CENTRE, "Trials: true in rows, predicted in columns");
}
