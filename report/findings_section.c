/* A section for each of a study's questions. */
#include <math.h>

#include "base/memory.h"
#include "base/text.h"
#include "report/figures.h"
#include "report/sections.h"
#include "report/sheet.h"

enum { NAME_SIZE = 64, MOST_CONTRASTS = 15, COLUMNS_A_TABLE = 7 };

static void add_estimate(struct sheet *sheet, const struct score *estimate)
{
    bool scored = estimate->trials > 0;
    sheet_number(sheet, scored ? estimate->chance : NAN);
    sheet_number(sheet, scored ? estimate->balanced_accuracy : NAN);
    sheet_number(sheet, scored ? estimate->interval[0] : NAN);
    sheet_number(sheet, scored ? estimate->interval[1] : NAN);
    sheet_number(sheet, scored ? estimate->p_value : NAN);
    if (scored || estimate->verdict == VERDICT_CONFOUNDED) {
        sheet_verdict(sheet, estimate->verdict);
    } else {
        sheet_text(sheet, "");
    }
}

/* One row an estimate. With several columns that is for the CSV alone. */
static void write_estimates(struct page *page, const struct finding *finding)
{
    const struct sheet_column columns[] = {{"name", finding->row_label},
                                           {"column"},
                                           {"x"},
                                           {"trials", "Tested", CELL_WHOLE},
                                           {"chance", "Chance", CELL_CHANCE},
                                           SCORE_COLUMNS,
                                           {"remark"},
                                           {0}};
    size_t width = finding->columns.count;
    struct sheet sheet;
    sheet_begin(&sheet, page, finding->question,
                "The scores. Intervals and p-values allow for their number.", columns,
                width == 1 ? SIZE_MAX : 0);
    for (size_t i = 0; i < finding->row_count * width; i++) {
        const struct finding_row *row = &finding->rows[i / width];
        sheet.emphasised = row->is_summary;
        sheet_text(&sheet, row->name);
        sheet_text(&sheet, finding->columns.items[i % width]);
        sheet_number(&sheet, finding->shape == SHAPE_CURVE ? row->x : NAN);
        sheet_count(&sheet, row->trials);
        add_estimate(&sheet, &finding->scores[i]);
        sheet_text(&sheet, row->remark);
    }
    sheet_end(&sheet);
}

static void print_grid(struct page *page, const struct finding *finding, size_t first, size_t end)
{
    page_print(page,
               "<table><caption><b>Table %d.</b> %s. A star marks scores above chance, allowing "
               "for their number.</caption>\n<thead><tr><th>%s</th>",
               ++page->tables, finding->value_label, finding->row_label);
    for (size_t c = first; c < end; c++) {
        page_print(page, "<th class=\"number\">%s</th>", finding->columns.items[c]);
    }
    page_print(page, "</tr></thead><tbody>\n");
    for (size_t r = 0; r < finding->row_count; r++) {
        page_print(page, finding->rows[r].is_summary ? "<tr class=\"summary\">" : "<tr>");
        page_print(page, "<td class=\"word\">%s</td>", finding->rows[r].name);
        for (size_t c = first; c < end; c++) {
            const struct score *estimate = finding_score(finding, r, c);
            if (estimate->trials) {
                page_print(page, "<td class=\"number\">%s%.1f%%</td>",
                           estimate->verdict == VERDICT_ABOVE_CHANCE ? "* " : "",
                           100 * estimate->balanced_accuracy);
            } else {
                page_print(page, "<td class=\"number\">–</td>");
            }
        }
        page_print(page, "</tr>\n");
    }
    page_print(page, "</tbody></table>\n");
}

static void write_contrasts(struct page *page, const struct finding *finding)
{
    static const struct sheet_column columns[] = {{"first", "This"},
                                                  {"second", "Less this"},
                                                  {"difference", "Points", CELL_POINTS},
                                                  {"interval_low", "95% interval", CELL_POINTS},
                                                  {"interval_high", NULL, CELL_TO},
                                                  {"test", "Test"},
                                                  {"count"},
                                                  {"statistic"},
                                                  {"raw_p_value"},
                                                  {"p_value", "p", CELL_P_VALUE},
                                                  {"wilcoxon_p_value", "Wilcoxon p", CELL_P_VALUE},
                                                  {0}};
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "%s-differences", finding->question);
    struct sheet sheet;
    sheet_begin(&sheet, page, name,
                "Differences in balanced accuracy, the clearest first. The p-values allow for "
                "their number; each interval stands alone.",
                columns, MOST_CONTRASTS);
    for (size_t i = 0; i < finding->contrast_count; i++) {
        const struct contrast *contrast = &finding->contrasts[i];
        sheet_text(&sheet, contrast->first);
        sheet_text(&sheet, contrast->second);
        sheet_number(&sheet, contrast->difference);
        sheet_number(&sheet, contrast->interval[0]);
        sheet_number(&sheet, contrast->interval[1]);
        sheet_text(&sheet, contrast->test);
        sheet_count(&sheet, contrast->count);
        sheet_number(&sheet, contrast->statistic);
        sheet_number(&sheet, contrast->raw_p_value);
        sheet_number(&sheet, contrast->p_value);
        sheet_number(&sheet, contrast->rank_p_value);
    }
    sheet_end(&sheet);
}

static void write_scores(struct page *page, const struct finding *finding)
{
    size_t width = finding->columns.count;
    size_t last = finding->row_count - 1;
    if (finding->shape == SHAPE_CURVE) {
        figure_curve(page, finding);
    } else if (last > 0 || width == 1) {
        figure_rows(page, finding);
    }
    if (width > 1 && (last == 0 || finding->rows[last].is_summary)) {
        figure_columns(page, finding, last);
    }
    write_estimates(page, finding);
    for (size_t first = 0; width > 1 && first < width; first += COLUMNS_A_TABLE) {
        print_grid(page, finding, first, MIN(first + COLUMNS_A_TABLE, width));
    }
    for (size_t r = 0; r <= last; r++) {
        if (*finding->rows[r].remark) {
            page_print(page, "<p class=\"small\">%s: %s</p>\n", finding->rows[r].name,
                       finding->rows[r].remark);
        }
    }
    if (finding->contrast_count > 0) {
        write_contrasts(page, finding);
    }
}

static void write_ranking(struct page *page, const struct ranking *ranking, const char *name,
                          const char *noun)
{
    static const struct sheet_column columns[] = {{"name"},  {"correlation"}, {"p_value"},
                                                  {"noise"}, {"threshold"},   {0}};
    figure_ranking(page, ranking, noun);
    struct sheet sheet;
    sheet_begin(&sheet, page, name, NULL, columns, 0);
    for (size_t i = 0; i < ranking->count; i++) {
        sheet_text(&sheet, ranking->items[i].name);
        sheet_number(&sheet, ranking->items[i].correlation);
        sheet_number(&sheet, ranking->items[i].p_value);
        sheet_number(&sheet, ranking->noise);
        sheet_number(&sheet, ranking->threshold);
    }
    sheet_end(&sheet);
}

/* Each once, and not those that the readout gave. */
static void print_notes(struct page *page, const struct report *report, size_t index)
{
    const struct finding *items = report->findings->items;
    for (size_t i = 0; i < items[index].notes.count; i++) {
        const char *note = items[index].notes.items[i];
        bool said = report->readout && string_list_find(&report->readout->warnings, note) >= 0;
        for (size_t f = 0; f < index; f++) {
            said |= string_list_find(&items[f].notes, note) >= 0;
        }
        if (!said) {
            page_print(page, "<p class=\"small\"><b>Warning.</b> %s</p>\n", note);
        }
    }
}

static void write_finding(struct page *page, const struct finding *finding)
{
    page_section(page, finding->title);
    page_print(page, "<p>%s%s</p>\n", finding->shape == SHAPE_NONE ? "No answer. " : "",
               finding->answer);
    if (finding->shape == SHAPE_MAP) {
        figure_scalp(page, &finding->electrodes);
        write_ranking(page, &finding->electrodes, "electrodes", "Electrodes");
        write_ranking(page, &finding->features, "features", "Features");
    } else if (finding->shape != SHAPE_NONE && finding->row_count > 0) {
        write_scores(page, finding);
    }
    if (*finding->method) {
        page_print(page, "<p class=\"small\"><b>Method.</b> %s</p>\n", finding->method);
    }
}

void section_findings(struct page *page, const struct report *report)
{
    if (report->remarks.count > 0) {
        page_section(page, "Further analyses");
        page_list(page, &report->remarks);
    }
    for (size_t f = 0; report->findings && f < report->findings->count; f++) {
        const struct finding *finding = &report->findings->items[f];
        /* A study's opening table has said why a question has no answer. */
        if (report->readout || finding->shape != SHAPE_NONE) {
            write_finding(page, finding);
        }
        print_notes(page, report, f);
    }
}
