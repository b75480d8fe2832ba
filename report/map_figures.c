/* Which electrodes and features go with the labels. Shades and bars are scaled by what shuffled
 * labels give, so that noise stays pale however it happens to fall. */
#include <math.h>

#include "base/memory.h"
#include "eeg/montage.h"
#include "report/chart.h"
#include "report/figures.h"

enum { HEAD_RADIUS = 170, ROW_PITCH = 18, NAME_ROOM = 182, MOST_RANKED = 16, MANY_PLACES = 32 };

static double darkest(const struct ranking *ranking)
{
    return fmax(ranking->items[0].correlation,
                ranking->noise + 2 * (ranking->threshold - ranking->noise));
}

static void draw_head(struct page *page, double x, double y)
{
    page_print(page,
               "<g class=\"head\" transform=\"translate(%.1f %.1f)\"><path d=\"M-16 %dl16 -20l16 "
               "20\"/>",
               x, y, 2 - HEAD_RADIUS);
    for (int side = -1; side <= 1; side += 2) {
        page_print(page, "<ellipse cx=\"%d\" rx=\"12\" ry=\"28\"/>", side * HEAD_RADIUS);
    }
    page_print(page, "<circle r=\"%d\"/></g>\n", HEAD_RADIUS);
}

void figure_scalp(struct page *page, const struct ranking *electrodes)
{
    struct electrode place;
    size_t placed = 0;
    for (size_t i = 0; i < electrodes->count; i++) {
        placed += montage_find(electrodes->items[i].name, &place);
    }
    if (placed == 0) {
        return;
    }
    double centre_x = CHART_WIDTH / 2.0 - 20;
    double centre_y = HEAD_RADIUS + 24;
    double radius = placed > MANY_PLACES ? 13 : 18;
    page_begin_figure(page, "Scalp map", CHART_WIDTH, centre_y + HEAD_RADIUS + radius + 4);
    draw_head(page, centre_x, centre_y);
    for (size_t i = electrodes->count; i-- > 0;) {
        const struct strength *item = &electrodes->items[i];
        if (!montage_find(item->name, &place)) {
            continue;
        }
        double share = (item->correlation - electrodes->noise) /
                       fmax(darkest(electrodes) - electrodes->noise, 1e-9);
        double x = centre_x + place.map_x * HEAD_RADIUS;
        double y = centre_y - place.map_y * HEAD_RADIUS;
        page_print(page, "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" r=\"%.0f\" fill=\"%s\"/>\n",
                   item->stands_out ? "ring" : "rim", x, y, radius, chart_shade(share).text);
        chart_text(page, share > 0.55 ? "middle tiny light" : "middle tiny", x, y, CHART_WIDTH,
                   item->name);
    }
    char low[32];
    char high[32];
    snprintf(low, sizeof low, "%.3f (shuffled)", electrodes->noise);
    snprintf(high, sizeof high, "%.3f", darkest(electrodes));
    chart_key(page, centre_x + HEAD_RADIUS + 56, centre_y - 60, "Mean |r|", low, high);
    page_begin_caption(page);
    page_print(page,
               "Correlation with the labels at each electrode, from above with the nose up. "
               "%s",
               electrodes->items[0].stands_out
                   ? "A heavy ring marks those that stand out from shuffled labels."
                   : "None stands out from shuffled labels, so the pattern is noise.");
    for (size_t i = 0, named = 0; i < electrodes->count; i++) {
        if (!montage_find(electrodes->items[i].name, &place)) {
            named++;
            page_print(page, "%s%s%s",
                       named == 1 ? " Left off for want of a known position: " : ", ",
                       electrodes->items[i].name, placed + named == electrodes->count ? "." : "");
        }
    }
    page_end_figure(page);
}

void figure_ranking(struct page *page, const struct ranking *ranking, const char *noun)
{
    size_t shown = MIN(ranking->count, MOST_RANKED);
    if (shown == 0) {
        return;
    }
    double bottom = (double)shown * ROW_PITCH + 6;
    struct axis across = {0, 1.1 * darkest(ranking), NAME_ROOM, CHART_WIDTH - 24};
    page_begin_figure(page, noun, CHART_WIDTH, bottom + CHART_BELOW);
    chart_axis_across(page, &across, bottom, 0, "Mean |r|");
    for (size_t i = 0; i < shown; i++) {
        const struct strength *item = &ranking->items[i];
        double y = ((double)i + 0.5) * ROW_PITCH + 2;
        double end = axis_place(&across, item->correlation);
        chart_text(page, "end", across.from - 12, y, NAME_ROOM, item->name);
        chart_line(page, "whisker", across.from, y, end, y);
        chart_dot(page, end, y, item->stands_out);
    }
    double threshold = axis_place(&across, ranking->threshold);
    chart_line(page, "chance", threshold, 0, threshold, bottom);
    page_begin_caption(page);
    page_print(page,
               "%s by correlation with the labels (%zu of %zu). With shuffled labels the strongest "
               "passes the dashed line one time in forty, as there are two rankings; filled dots "
               "lie beyond it.",
               noun, shown, ranking->count);
    page_end_figure(page);
}
