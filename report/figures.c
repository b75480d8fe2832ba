/* No axis or colour scale is stretched to fit the data. Accuracies run from 0 to well past chance,
 * and correlations are scaled by what shuffled labels give, so that noise looks flat and pale. */
#include "report/figures.h"

#include <stdio.h>
#include <stdlib.h>

#include "analysis/evaluation/wording.h"
#include "base/memory.h"

enum { LINE = 16, MARGIN = 12, KEY_WIDTH = 200, MOST_BINS = 50, MOST_POINTS = 64 };
enum { LOWEST_ROW = 13, PAGE_ROW = 22, TALLEST_ROW = 48, VALUE_WIDTH = 48 };
enum { SMALLEST_CELL = 11, LARGEST_CELL = 80, MOST_LABELLED = 24, MANY_ELECTRODES = 32 };

static const char accuracy_title[] = "Balanced accuracy (%)";

static struct type text_type(struct drawing on, double size, bool strong)
{
    return (struct type){size, strong ? WEIGHT_BOLD : WEIGHT_REGULAR, palette_of(on)->text};
}

static void paint_upright(struct drawing on, double x, struct rect span, double width,
                          colour_t colour)
{
    paint_line(on, (struct point){x, span.y}, (struct point){x, span.y + span.h}, width, colour);
}

/* In percent. */
static double accuracy_axis_end(const struct score *scores, size_t count)
{
    double highest = 0;
    for (size_t i = 0; i < count; i++) {
        highest = fmax(highest, fmax(1.05 * scores[i].interval[1], 2.5 * scores[i].chance));
    }
    return CLAMP(5 * ceil(20 * highest), 5, 100);
}

/* Filled if it stands out, so that no meaning rests on colour. */
static void draw_mark(struct drawing on, struct point at, bool stands_out)
{
    const struct palette *palette = palette_of(on);
    paint_circle(on, at, 4.5, 0, stands_out ? palette->accent : palette->paper);
    paint_circle(on, at, 4, 1.5, stands_out ? palette->accent : palette->muted);
}

/* Level or upright. Its ends are square, since round ones would seem to cross the line of chance.
 */
static void draw_interval(struct drawing on, struct point low, struct point high, bool stands_out)
{
    const struct palette *palette = palette_of(on);
    struct rect bar = low.x == high.x ? (struct rect){low.x - 2, high.y, 5, low.y - high.y}
                                      : (struct rect){low.x, low.y - 2, high.x - low.x, 5};
    paint_box(on, bar, faded(stands_out ? palette->accent : palette->muted, 0.3));
}

static void draw_mark_key(struct drawing on, struct rect row)
{
    for (int above = 0; above <= 1; above++) {
        const char *name = verdict_words(above ? VERDICT_ABOVE_CHANCE : VERDICT_CHANCE);
        paint_text(on, cut_right(&row, painted_width(on, plot_type(on), name) + MARGIN),
                   plot_type(on), ALIGN_LEFT, name);
        draw_mark(on, middle(cut_right(&row, LINE)), above);
    }
}

/* Its name goes above the plot, on a line of its own, since the score may lie right on chance. */
static void draw_marker(struct drawing on, const struct plot *plot, double value, const char *name,
                        colour_t colour, int line)
{
    char text[64];
    snprintf(text, sizeof text, "%s %s", name, as_percent(value).text);
    struct type type = {12, WEIGHT_MEDIUM, colour};
    struct rect area = plot->area;
    double x = plot_x(plot, 100 * value);
    double width = painted_width(on, type, text);
    double left = CLAMP(x - width / 2, area.x + 2 * MARGIN, area.x + area.w + MARGIN - width);
    paint_upright(on, x, area, 1.5, colour);
    paint_text(on, (struct rect){left, area.y - 4 - LINE * (line + 1), width, LINE}, type,
               ALIGN_CENTRE, text);
}

/* Scores come in steps of one trial, so bins are whole steps wide, or they would look combed. */
static void draw_histogram(struct drawing on, struct plot *plot, const struct readout *readout)
{
    double step = 100 / (double)readout->trials;
    double width = step * ceil(plot->right / step / (MOST_BINS - 2));
    double counts[MOST_BINS] = {0};
    for (size_t i = 0; i < readout->null_count; i++) {
        size_t bin = (size_t)((100 * readout->null_scores[i] + step / 2) / width);
        plot->top = fmax(plot->top, 1.15 * ++counts[MIN(bin, MOST_BINS - 1)]);
    }
    plot_y_axis(on, plot, "Shuffles");
    for (int bin = 0; bin < MOST_BINS; bin++) {
        double left = plot_x(plot, fmax(bin * width - step / 2, 0));
        double right = plot_x(plot, fmin((bin + 1) * width - step / 2, plot->right));
        double top = plot_y(plot, counts[bin]);
        if (counts[bin] > 0) {
            paint_box(on, (struct rect){left, top, right - left - 1, plot_y(plot, 0) - top},
                      palette_of(on)->axis);
        }
    }
}

static void draw_null(struct drawing on, struct rect rect, const struct figure *figure)
{
    const struct readout *readout = figure->readout;
    const struct score *score = &readout->score;
    const struct palette *palette = palette_of(on);
    cut_top(&rect, 2 * LINE + 6);
    cut_left(&rect, readout->null_count ? AXIS_BESIDE : MARGIN);
    cut_right(&rect, MARGIN);
    cut_bottom(&rect, AXIS_BELOW);
    struct plot plot = {rect, 0, accuracy_axis_end(score, 1), 0, 5};
    for (size_t i = 0; i < readout->null_count; i++) {
        plot.right = fmax(plot.right, 100 * readout->null_scores[i]);
    }
    plot_x_axis(on, &plot, accuracy_title);
    if (readout->null_count > 0) {
        draw_histogram(on, &plot, readout);
    }
    double low = plot_x(&plot, 100 * score->interval[0]);
    double high = plot_x(&plot, 100 * score->interval[1]);
    paint_box(on, (struct rect){low, rect.y, high - low, rect.h}, faded(palette->accent, 0.12));
    draw_marker(on, &plot, score->chance, "Chance", palette->muted, 0);
    draw_marker(on, &plot, score->balanced_accuracy, "Score", palette->accent, 1);
}

struct figure null_figure(const struct readout *readout)
{
    bool shuffled = readout->null_count > 0;
    return (struct figure){shuffled ? "Null distribution" : "Score against chance", draw_null,
                           shuffled ? 250 : 120, 130, .readout = readout};
}

static void draw_cell(struct drawing on, struct rect cell, size_t count, size_t row_total,
                      bool is_right)
{
    colour_t colour = ramp_colour(
        palette_of(on), (struct ramp){0, (double)MAX(row_total, 1), RAMP_ACCENT}, (double)count);
    if (is_right) {
        paint_box(on, cell, palette_of(on)->muted);
    }
    if (count > 0 || is_right) {
        paint_box(on, inset(cell, fmin(1, cell.w / 8), fmin(1, cell.h / 8)), colour);
    }
    struct type type = {CLAMP(cell.h * 0.45, 9, 15), WEIGHT_MEDIUM, readable_on(colour)};
    char text[24];
    snprintf(text, sizeof text, "%zu", count);
    if (count > 0 && cell.h >= SMALLEST_CELL - 1 && painted_width(on, type, text) <= cell.w) {
        paint_text(on, cell, type, ALIGN_CENTRE, text);
    }
}

static void draw_confusion(struct drawing on, struct rect rect, const struct figure *figure)
{
    const struct readout *readout = figure->readout;
    size_t classes = readout->labels.count;
    double count = (double)classes;
    struct type type = text_type(on, CLAMP(rect.h / count * 0.7, 9, 13), false);
    double names = 0;
    for (size_t k = 0; k < classes; k++) {
        names = fmax(names, painted_width(on, type, readout->labels.items[k]));
    }
    names = fmin(names, fmin(rect.w / 3, 0.6 * rect.h));
    double widest = (rect.w - names - MARGIN) / count;
    bool upright = names > fmin(widest, 1.5 * LARGEST_CELL) - 2;
    double below = (upright ? names + 8 : LINE + 4) + 4 + RAMP_HEIGHT;
    double height = CLAMP((rect.h - below) / count, 0, LARGEST_CELL);
    double width = fmin(widest, fmax(1.4 * height, upright ? 0 : names + 2));
    struct rect grid = centred(rect, names + MARGIN + width * count, height * count + below);
    struct rect key = centred(cut_bottom(&grid, RAMP_HEIGHT), rect.w, RAMP_HEIGHT);
    cut_left(&grid, names + MARGIN);
    grid.h = height * count;
    paint_box(on, grid, palette_of(on)->ramps[RAMP_ACCENT][0]);
    for (size_t truth = 0; truth < classes; truth++) {
        const char *label = readout->labels.items[truth];
        double y = grid.y + (double)truth * height;
        struct rect foot = {grid.x + (double)truth * width, grid.y + grid.h + 4, width, LINE};
        for (size_t answer = 0; answer < classes; answer++) {
            draw_cell(on, (struct rect){grid.x + (double)answer * width, y, width, height},
                      readout->confusion[truth * classes + answer], readout->classes[truth].trials,
                      truth == answer);
        }
        if (truth % (size_t)ceil((SMALLEST_CELL - 2) / fmax(fmin(width, height), 0.1)) != 0) {
            continue;
        }
        paint_text(on, (struct rect){grid.x - names - 8, y, names, height}, type, ALIGN_RIGHT,
                   label);
        if (upright) {
            foot.h = names;
            on.backend->upright_text(on.target, foot, type, label);
        } else {
            paint_text(on, foot, type, ALIGN_CENTRE, label);
        }
    }
    key = around((struct point){middle(grid).x, middle(key).y}, KEY_WIDTH, RAMP_HEIGHT);
    plot_ramp_key(on, key, RAMP_ACCENT, "0%", "100% of the row");
}

struct figure confusion_figure(const struct readout *readout)
{
    double classes = (double)readout->labels.count;
    return (struct figure){"Confusion matrix", draw_confusion, CLAMP(80 + 48 * classes, 260, 540),
                           56 + SMALLEST_CELL * CLAMP(classes, 6, MOST_LABELLED),
                           .readout = readout};
}

void score_curve_draw(struct drawing on, struct rect rect, const struct score_curve *curve)
{
    if (curve->is_judged) {
        draw_mark_key(on, (struct rect){rect.x, rect.y, rect.w, LINE});
    }
    cut_top(&rect, AXIS_ABOVE);
    cut_left(&rect, AXIS_BESIDE);
    cut_right(&rect, MARGIN);
    cut_bottom(&rect, AXIS_BELOW);
    double top = curve->is_judged ? accuracy_axis_end(curve->scores, curve->count) : 100;
    const struct plot plot = {rect, 0, curve->x_end, 0, top};
    plot_x_axis(on, &plot, curve->x_title);
    plot_y_axis(on, &plot, accuracy_title);
    if (curve->chance > 0) {
        plot_level(on, &plot, 100 * curve->chance, "Chance");
    }
    for (size_t i = 0; i < curve->count; i++) {
        const struct score *score = &curve->scores[i];
        bool above = curve->is_judged && score->verdict == VERDICT_ABOVE_CHANCE;
        struct point at = {plot_x(&plot, curve->x[i]),
                           plot_y(&plot, 100 * score->balanced_accuracy)};
        draw_interval(on, (struct point){at.x, plot_y(&plot, 100 * score->interval[0])},
                      (struct point){at.x, plot_y(&plot, 100 * score->interval[1])}, above);
        if (i + 1 < curve->count) {
            struct point next = {plot_x(&plot, curve->x[i + 1]),
                                 plot_y(&plot, 100 * score[1].balanced_accuracy)};
            paint_line(on, at, next, 1.5, palette_of(on)->muted);
        }
        draw_mark(on, at, above);
    }
}

static void draw_curve(struct drawing on, struct rect rect, const struct figure *figure)
{
    const struct finding *finding = figure->finding;
    double x[MOST_POINTS] = {0};
    size_t count = MIN(finding->row_count, MOST_POINTS);
    for (size_t i = 0; i < count; i++) {
        x[i] = finding->rows[i].x;
    }
    score_curve_draw(on, rect,
                     &(struct score_curve){finding->scores, x, count, 1.12 * x[count - 1],
                                           finding->row_label, finding->chance, true});
}

struct figure curve_figure(const struct finding *finding)
{
    return (struct figure){finding->title, draw_curve, 280, 150, .finding = finding};
}

/* Named rows along one x axis, each with its value written at the right. */
struct row_plot {
    struct plot plot;
    double name_width, pitch;
};

static struct row_plot begin_rows(struct drawing on, struct rect rect, size_t count,
                                  double name_width, double x_end, const char *title)
{
    cut_bottom(&rect, AXIS_BELOW);
    name_width = fmin(name_width + MARGIN, 0.42 * rect.w);
    cut_left(&rect, name_width);
    cut_right(&rect, VALUE_WIDTH);
    double pitch = fmin(rect.h / (double)count, TALLEST_ROW);
    rect.h = pitch * (double)count;
    struct row_plot rows = {{rect, 0, x_end}, name_width, pitch};
    plot_x_axis(on, &rows.plot, "");
    paint_text(on, around((struct point){middle(rect).x, rect.y + rect.h + 32}, KEY_WIDTH, LINE),
               plot_type(on), ALIGN_CENTRE, title);
    return rows;
}

/* Writes a row's name and value, and returns its strip of the plot. */
static struct rect label_row(struct drawing on, const struct row_plot *rows, size_t index,
                             const char *name, const char *value, bool strong)
{
    struct rect row = rows->plot.area;
    row.y += (double)index * rows->pitch;
    row.h = rows->pitch;
    struct type type = text_type(on, 12, strong);
    paint_text(on, (struct rect){row.x - rows->name_width, row.y, rows->name_width - MARGIN, row.h},
               type, ALIGN_RIGHT, name);
    paint_text(on, (struct rect){row.x + row.w, row.y, VALUE_WIDTH, row.h}, type, ALIGN_RIGHT,
               value);
    return row;
}

static struct rect draw_score_row(struct drawing on, const struct row_plot *rows, size_t index,
                                  const char *name, const struct score *score, bool strong)
{
    const struct plot *plot = &rows->plot;
    struct rect row =
        label_row(on, rows, index, name,
                  score->trials ? as_percent(score->balanced_accuracy).text : "", strong);
    if (score->trials == 0) {
        paint_text(on, inset(row, 6, 0), plot_type(on), ALIGN_LEFT, "not scored");
        return row;
    }
    double y = middle(row).y;
    bool above = score->verdict == VERDICT_ABOVE_CHANCE;
    paint_upright(on, plot_x(plot, 100 * score->chance), row, 1, palette_of(on)->muted);
    draw_interval(on, (struct point){plot_x(plot, 100 * score->interval[0]), y},
                  (struct point){plot_x(plot, 100 * score->interval[1]), y}, above);
    draw_mark(on, (struct point){plot_x(plot, 100 * score->balanced_accuracy), y}, above);
    return row;
}

static struct row_plot begin_score_rows(struct drawing on, struct rect rect,
                                        const struct figure *figure, bool of_columns)
{
    const struct finding *finding = figure->finding;
    double names = 0;
    for (size_t i = figure->first; i < figure->first + figure->count; i++) {
        const char *name = of_columns ? finding->columns.items[i] : finding->rows[i].name;
        names = fmax(names, painted_width(on, text_type(on, 12, true), name));
    }
    struct rect top = cut_top(&rect, LINE + 6);
    top.h = LINE;
    paint_text(on, top, plot_type(on), ALIGN_LEFT, of_columns ? "" : finding->row_label);
    draw_mark_key(on, top);
    double end = accuracy_axis_end(finding->scores, finding->row_count * finding->columns.count);
    return begin_rows(on, rect, figure->count, names, end, accuracy_title);
}

static void draw_rows(struct drawing on, struct rect rect, const struct figure *figure)
{
    struct row_plot rows = begin_score_rows(on, rect, figure, false);
    for (size_t i = 0; i < figure->count; i++) {
        const struct finding_row *row = &figure->finding->rows[figure->first + i];
        draw_score_row(on, &rows, i, row->name,
                       finding_score(figure->finding, figure->first + i, 0), row->is_summary);
    }
}

static void draw_columns(struct drawing on, struct rect rect, const struct figure *figure)
{
    const struct finding *finding = figure->finding;
    struct row_plot rows = begin_score_rows(on, rect, figure, true);
    for (size_t i = 0; i < figure->count; i++) {
        size_t column = figure->first + i;
        struct rect strip = draw_score_row(on, &rows, i, finding->columns.items[column],
                                           finding_score(finding, figure->row, column), false);
        for (size_t r = 0; finding->rows[figure->row].is_summary && r < figure->row; r++) {
            const struct score *own = finding_score(finding, r, column);
            struct point at = {plot_x(&rows.plot, 100 * own->balanced_accuracy),
                               middle(strip).y + 8};
            if (own->trials > 0) {
                paint_circle(on, at, 2, 0, faded(palette_of(on)->muted, 0.8));
            }
        }
    }
}

struct figure rows_figure(const struct finding *finding, size_t first, size_t count)
{
    double height = LINE + 6 + AXIS_BELOW + PAGE_ROW * (double)count;
    return (struct figure){finding->title,     draw_rows,      height,        height,
                           .finding = finding, .first = first, .count = count};
}

struct figure columns_figure(const struct finding *finding, size_t row, size_t first, size_t count)
{
    struct figure figure = rows_figure(finding, first, count);
    figure.draw = draw_columns;
    figure.row = row;
    return figure;
}

/* From what shuffled labels give on average to well beyond what they reach. */
static struct ramp correlation_ramp(const struct ranking *ranking)
{
    double reach = ranking->noise + fmax(2 * (ranking->threshold - ranking->noise), 1e-3);
    return (struct ramp){ranking->noise, fmax(reach, ranking->items[0].correlation), RAMP_ACCENT};
}

/* Without memory for it, the electrodes' own colours still make a map. */
static void draw_field(struct drawing on, const struct scalp *scalp, const struct ranking *ranking,
                       struct ramp ramp)
{
    struct error ignored;
    struct string_list names = {0};
    double *values = allocate(ranking->count, sizeof *values, &ignored);
    bool ok = values && on.backend->scalp_field;
    for (size_t i = 0; ok && i < ranking->count; i++) {
        values[i] = ranking->items[i].correlation;
        ok = string_list_add(&names, &ignored, "%s", ranking->items[i].name);
    }
    if (ok) {
        on.backend->scalp_field(on.target, scalp, &names, values, &ramp);
    }
    string_list_destroy(&names);
    free(values);
}

static void draw_scalp(struct drawing on, struct rect rect, const struct figure *figure)
{
    const struct ranking *ranking = figure->ranking;
    const struct palette *palette = palette_of(on);
    struct ramp ramp = correlation_ramp(ranking);
    char low[32];
    char high[32];
    snprintf(low, sizeof low, "%.2f, as shuffled", ramp.low);
    snprintf(high, sizeof high, "|r| %.2f", ramp.high);
    rect = centred(rect, rect.w, rect.w + RAMP_HEIGHT + 8);
    plot_ramp_key(on, centred(cut_bottom(&rect, RAMP_HEIGHT), KEY_WIDTH, RAMP_HEIGHT), RAMP_ACCENT,
                  low, high);
    struct scalp scalp = plot_scalp(on, inset(rect, 4, 8));
    draw_field(on, &scalp, ranking, ramp);
    double radius = fmin(scalp.radius * (ranking->count > MANY_ELECTRODES ? 0.075 : 0.125), 22);
    /* The strongest come last, to lie on top. */
    for (size_t i = ranking->count; i-- > 0;) {
        const struct strength *item = &ranking->items[i];
        colour_t colour = ramp_colour(palette, ramp, item->correlation);
        struct type type = {CLAMP(0.7 * radius, 8, 12), WEIGHT_MEDIUM, readable_on(colour)};
        struct point at;
        if (scalp_place(&scalp, item->name, &at)) {
            paint_circle(on, at, radius, 0, colour);
            paint_circle(on, at, radius, item->stands_out ? 2.5 : 1,
                         item->stands_out ? palette->text : palette->axis);
            paint_text(on, around(at, 4 * radius, LINE), type, ALIGN_CENTRE,
                       radius >= 8 ? item->name : "");
        }
    }
}

struct figure scalp_figure(const struct ranking *electrodes)
{
    return (struct figure){"Scalp map", draw_scalp, 420, 200, .ranking = electrodes};
}

static void draw_ranking(struct drawing on, struct rect rect, const struct figure *figure)
{
    const struct ranking *ranking = figure->ranking;
    double names = 0;
    for (size_t i = 0; i < figure->count; i++) {
        names = fmax(names, painted_width(on, text_type(on, 12, false), ranking->items[i].name));
    }
    struct row_plot rows = begin_rows(on, rect, figure->count, names,
                                      1.1 * correlation_ramp(ranking).high, "Mean |r|");
    paint_upright(on, plot_x(&rows.plot, ranking->threshold), rows.plot.area, 1,
                  palette_of(on)->muted);
    for (size_t i = 0; i < figure->count; i++) {
        const struct strength *item = &ranking->items[i];
        char value[16];
        snprintf(value, sizeof value, "%.3f", item->correlation);
        struct rect row = label_row(on, &rows, i, item->name, value, false);
        struct point end = {plot_x(&rows.plot, item->correlation), middle(row).y};
        draw_interval(on, (struct point){row.x, end.y}, end, item->stands_out);
        draw_mark(on, end, item->stands_out);
    }
}

struct figure ranking_figure(const struct ranking *ranking, const char *title, size_t count)
{
    return (struct figure){title,
                           draw_ranking,
                           AXIS_BELOW + 18 * (double)count,
                           AXIS_BELOW + LOWEST_ROW * (double)count,
                           .ranking = ranking,
                           .count = count};
}
