#include "report/chart.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

enum { TICK_SPACING = 44, KEY_STEPS = 24, KEY_STEP_HEIGHT = 5, TEXT_SIZE = 512 };

double round_step_below(double value)
{
    double power = pow(10, floor(log10(value)));
    double digit = value / power;
    return power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

double axis_place(const struct axis *axis, double value)
{
    double share = axis->high > axis->low ? (value - axis->low) / (axis->high - axis->low) : 0.5;
    return axis->from + CLAMP(share, 0, 1) * (axis->to - axis->from);
}

void axis_fit_percent(struct axis *axis, double low, double high)
{
    double step = high - low > 0.25 ? 0.1 : 0.05;
    axis->low = fmax(step * floor(low / step - 0.1), 0);
    axis->high = fmin(step * ceil(high / step + 0.1), 1);
    axis->is_percent = true;
}

/* Finds the value and the label of a tick, counting from 0. False past the last. */
static bool find_tick(const struct axis *axis, double spacing, int index, double *value,
                      char label[32])
{
    double span = axis->high - axis->low;
    if (!(span > 0) || !isfinite(span)) {
        return false;
    }
    double step = round_step_below(2.5 * span * spacing / fabs(axis->to - axis->from));
    *value = (ceil(axis->low / step - 1e-6) + index) * step + 0.0;
    snprintf(label, 32, "%.6g%s", *value * (axis->is_percent ? 100 : 1),
             axis->is_percent ? "%" : "");
    return *value <= axis->high + 1e-6 * step;
}

void chart_axis_across(struct page *page, const struct axis *axis, double y, double far,
                       const char *title)
{
    char label[32];
    double value;
    for (int i = 0; find_tick(axis, TICK_SPACING, i, &value, label); i++) {
        double x = axis_place(axis, value);
        chart_line(page, "grid", x, y, x, far);
        chart_line(page, "axis", x, y, x, y + 4);
        chart_text(page, "middle", x, y + 14, CHART_WIDTH, label);
    }
    chart_line(page, "axis", axis->from, y, axis->to, y);
    chart_text(page, "middle", (axis->from + axis->to) / 2, y + 33, CHART_WIDTH, title);
}

void chart_axis_up(struct page *page, const struct axis *axis, double x, double far,
                   const char *title)
{
    char label[32];
    double value;
    for (int i = 0; find_tick(axis, TICK_SPACING * 0.6, i, &value, label); i++) {
        double y = axis_place(axis, value);
        chart_line(page, "grid", x, y, far, y);
        chart_text(page, "end", x - 7, y, CHART_WIDTH, label);
    }
    page_print(page, "<g transform=\"translate(%.1f %.1f) rotate(-90)\">", x - 52,
               (axis->from + axis->to) / 2);
    chart_text(page, "middle", 0, 0, CHART_WIDTH, title);
    page_print(page, "</g>\n");
}

void chart_line(struct page *page, const char *style, double x1, double y1, double x2, double y2)
{
    page_print(page, "<path class=\"%s\" d=\"M%.1f %.1fL%.1f %.1f\"/>\n", style, x1, y1, x2, y2);
}

void chart_box(struct page *page, const char *style, double x, double y, double w, double h)
{
    page_print(page, "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"/>\n",
               style, x, y, fmax(w, 0), fmax(h, 0));
}

void chart_dot(struct page *page, double x, double y, bool stands_out)
{
    page_print(page, "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" r=\"4\"/>\n",
               stands_out ? "dot full" : "dot", x, y);
}

static const char *skip_characters(const char *text, size_t count)
{
    for (; *text && count > 0; count--) {
        text_next_character(&text);
    }
    return text;
}

void chart_text(struct page *page, const char *style, double x, double y, double room,
                const char *text)
{
    size_t fits = (size_t)fmax(room / LETTER_WIDTH, 3);
    size_t length = 0;
    for (const char *next = text; *next; length++) {
        text_next_character(&next);
    }
    char shortened[TEXT_SIZE];
    if (length > fits) {
        snprintf(shortened, sizeof shortened, "%.*s…%s",
                 (int)(skip_characters(text, fits / 2) - text), text,
                 skip_characters(text, length - (fits - 1) / 2));
        text = shortened;
    }
    page_print(page, "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\" dy=\".35em\">%s</text>\n", style, x,
               y, text);
}

struct shade chart_shade(double share)
{
    static const double stops[3][3] = {{247, 250, 250}, {72, 166, 160}, {8, 54, 66}};
    double place = 2 * (share > 0 ? MIN(share, 1) : 0);
    int stop = place >= 1;
    unsigned colour = 0;
    for (int i = 0; i < 3; i++) {
        double mixed = stops[stop][i] + (place - stop) * (stops[stop + 1][i] - stops[stop][i]);
        colour = colour << 8 | (unsigned)lround(mixed);
    }
    struct shade shade;
    snprintf(shade.text, sizeof shade.text, "#%06x", colour);
    return shade;
}

void chart_key(struct page *page, double x, double y, const char *title, const char *low,
               const char *high)
{
    double height = KEY_STEPS * KEY_STEP_HEIGHT;
    chart_text(page, "start", x, y - 14, CHART_WIDTH, title);
    for (int i = 0; i < KEY_STEPS; i++) {
        page_print(page, "<rect x=\"%.1f\" y=\"%.1f\" width=\"12\" height=\"%.1f\" fill=\"%s\"/>\n",
                   x, y + i * KEY_STEP_HEIGHT, height - i * KEY_STEP_HEIGHT,
                   chart_shade(1 - i / (KEY_STEPS - 1.0)).text);
    }
    chart_box(page, "frame", x, y, 12, height);
    chart_text(page, "start", x + 18, y + 5, CHART_WIDTH, high);
    chart_text(page, "start", x + 18, y + height - 5, CHART_WIDTH, low);
}
