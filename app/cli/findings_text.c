#include <math.h>
#include <stdio.h>

#include "analysis/evaluation/wording.h"
#include "app/cli/findings_output.h"
#include "app/cli/terminal.h"
#include "base/memory.h"
#include "base/text.h"

enum { WIDEST_NAME = 32, MOST_CONTRASTS = 10, MOST_RANKED = 16, NARROWEST_COLUMN = 7 };

static int name_width(const struct finding *finding)
{
    int width = width_of(finding->row_label);
    for (size_t r = 0; r < finding->row_count; r++) {
        width = MAX(width, MIN(width_of(finding->rows[r].name), WIDEST_NAME));
    }
    return width;
}

static int column_width(const struct finding *finding, size_t column)
{
    return CLAMP(width_of(finding->columns.items[column]), NARROWEST_COLUMN, WIDEST_NAME);
}

static void print_estimate(const struct score *estimate, int width, bool in_full)
{
    if (!estimate->trials) {
        printf("  %*s ", width - 1, "-");
        return;
    }
    printf("  %*.1f%%%c", width - 2, 100 * estimate->balanced_accuracy,
           estimate->verdict == VERDICT_ABOVE_CHANCE ? '*' : ' ');
    if (in_full) {
        printf("  %5.1f to %5.1f%%  %s", 100 * estimate->interval[0], 100 * estimate->interval[1],
               as_p_value(estimate->p_value).text);
    }
}

static void print_columns(const struct finding *finding, size_t first, size_t end)
{
    int margin = name_width(finding);
    bool in_full = finding->columns.count == 1;
    printf("\n  ");
    print_cell(finding->row_label, margin, false);
    printf("  tested");
    for (size_t c = first; c < end; c++) {
        printf("  ");
        print_cell(finding->columns.items[c], column_width(finding, c), true);
    }
    printf("%s", in_full ? "     95% interval" : "");
    for (size_t r = 0; r < finding->row_count; r++) {
        printf("\n  ");
        print_cell(finding->rows[r].name, margin, false);
        printf("  %6zu", finding->rows[r].trials);
        for (size_t c = first; c < end; c++) {
            print_estimate(finding_score(finding, r, c), column_width(finding, c), in_full);
        }
    }
    putchar('\n');
}

/* A wide table goes on below itself. */
static void print_table(const struct finding *finding)
{
    for (size_t first = 0, end = 0; end < finding->columns.count; first = end) {
        int width = name_width(finding) + 10;
        do {
            width += column_width(finding, end++) + 2;
        } while (end < finding->columns.count &&
                 width + column_width(finding, end) + 2 <= LINE_WIDTH);
        print_columns(finding, first, end);
    }
    bool any_above = false;
    for (size_t i = 0; i < finding->row_count * finding->columns.count; i++) {
        any_above |= finding->scores[i].verdict == VERDICT_ABOVE_CHANCE;
    }
    printf("%s", any_above ? "  * above chance, allowing for the number of scores\n" : "");
    for (size_t r = 0; r < finding->row_count; r++) {
        char text[READOUT_SENTENCE_SIZE] = "";
        if (*finding->rows[r].remark) {
            text_append(text, sizeof text, "%s: %s", finding->rows[r].name,
                        finding->rows[r].remark);
            print_wrapped("  - ", text);
        }
    }
}

static void print_contrasts(const struct finding *finding)
{
    size_t shown = MIN(finding->contrast_count, MOST_CONTRASTS);
    if (shown < finding->contrast_count) {
        printf("\n  The clearest %zu of %zu differences, in points (--json has all):\n", shown,
               finding->contrast_count);
    } else if (shown > 0) {
        printf("\n  Difference%s, in points:\n", plural(shown));
    }
    for (size_t i = 0; i < shown; i++) {
        const struct contrast *contrast = &finding->contrasts[i];
        printf("  %+6.1f%c (%+5.1f to %+5.1f)  %-9s", 100 * contrast->difference,
               contrast->differs ? '*' : ' ', 100 * contrast->interval[0],
               100 * contrast->interval[1], as_p_value(contrast->p_value).text);
        if (!isnan(contrast->rank_p_value)) {
            printf("  Wilcoxon %-9s", as_p_value(contrast->rank_p_value).text);
        }
        printf("  %s less %s\n", contrast->first, contrast->second);
    }
}

static void print_ranking(const struct ranking *ranking, const char *noun)
{
    size_t shown = MIN(ranking->count, MOST_RANKED);
    if (shown > 0) {
        printf("\n  %s by mean |r| (shuffled labels give %.3f; * is above %.3f):\n", noun,
               ranking->noise, ranking->threshold);
    }
    for (size_t i = 0; i < shown; i++) {
        const struct strength *item = &ranking->items[i];
        printf("  %.3f%c  %-9s  ", item->correlation, item->stands_out ? '*' : ' ',
               as_p_value(item->p_value).text);
        print_cell(item->name, width_of(item->name), false);
        putchar('\n');
    }
    if (shown < ranking->count) {
        printf("  and %zu more, which --json lists\n", ranking->count - shown);
    }
}

static bool was_said(const struct finding *first, const struct finding *now, const char *note)
{
    while (first < now && string_list_find(&first->notes, note) < 0) {
        first++;
    }
    return first < now;
}

void findings_print(const struct findings *findings)
{
    for (size_t f = 0; f < findings->count; f++) {
        const struct finding *finding = &findings->items[f];
        if (f == 0 && finding->origin != ORIGIN_MEASURED) {
            printf("This is %s data.\n\n", origin_name(finding->origin));
        }
        printf("%s== %s (%s)\n", f > 0 ? "\n" : "", finding->title, finding->question);
        print_wrapped(finding->shape == SHAPE_NONE ? "No answer: " : "", finding->answer);
        if (finding->shape == SHAPE_MAP) {
            print_ranking(&finding->electrodes, "Electrodes");
            print_ranking(&finding->features, "Features");
        } else if (finding->shape != SHAPE_NONE) {
            print_table(finding);
            print_contrasts(finding);
        }
        if (*finding->method) {
            putchar('\n');
            print_wrapped("Method:  ", finding->method);
        }
        for (size_t i = 0; i < finding->notes.count; i++) {
            if (!was_said(findings->items, finding, finding->notes.items[i])) {
                print_wrapped("Warning: ", finding->notes.items[i]);
            }
        }
    }
}
