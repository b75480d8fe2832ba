/* The page's head, its title and the verdict. */
#include "analysis/evaluation/wording.h"
#include "base/text.h"
#include "report/sections.h"
#include "report/sheet.h"

/* app/CMakeLists.txt makes this from style.css. */
static const unsigned char style[] = {
#include "report_style.inc"
};

static void print_subject(struct page *page, const struct inventory *inventory)
{
    const struct string_list *people = &inventory->participants;
    if (people->count == 1) {
        page_print(page, "participant %s", people->items[0]);
    } else if (people->count > 1) {
        page_print(page, "%zu participants", people->count);
    } else if (inventory->count == 1) {
        page_print(page, "%s", inventory->stocks[0].name);
    } else {
        page_print(page, "%zu recordings", inventory->count);
    }
}

static void print_title(struct page *page, const struct report *report)
{
    const struct inventory *inventory = &report->inventory;
    page_print(page, "%s of ", report->readout ? "EEG decoding" : "A study");
    print_subject(page, inventory);
    if (inventory->origin != ORIGIN_MEASURED) {
        page_print(page, " (%s)", origin_name(inventory->origin));
    }
}

static void print_figure(struct page *page, const char *name, const char *value)
{
    page_print(page, "<div><dt>%s</dt><dd>%s</dd></div>\n", name, value);
}

static void print_verdict(struct page *page, const struct readout *readout)
{
    const struct score *score = &readout->score;
    page_print(page, "<div class=\"verdict %s\"><b>%s</b>\n<p>%s</p>\n<p>%s</p></div>\n",
               verdict_name(score->verdict), verdict_words(score->verdict), readout->headline,
               readout->explanation);
    if (score->verdict == VERDICT_CONFOUNDED) {
        return;
    }
    char interval[64] = "";
    char trials[24] = "";
    text_append(interval, sizeof interval, "%s to %s", as_percent(score->interval[0]).text,
                as_percent(score->interval[1]).text);
    text_append(trials, sizeof trials, "%zu", readout->trials);
    page_print(page, "<dl>\n");
    print_figure(page, "Balanced accuracy", as_percent(score->balanced_accuracy).text);
    print_figure(page, "95% interval", interval);
    print_figure(page, "Chance", as_percent(readout->chance).text);
    print_figure(page, readout->test == TEST_BINOMIAL ? "Binomial test" : "Permutation test",
                 as_p_value(score->p_value).text);
    print_figure(page, "Trials", trials);
    page_print(page, "</dl>\n");
}

static void print_answers(struct page *page, const struct findings *findings)
{
    page_print(page,
               "<table><caption><b>Table %d.</b> The questions and their verdicts. Each allows for "
               "its own scores, but not for the other questions.</caption>\n<thead><tr><th>Question"
               "</th><th>Verdict</th><th>Answer</th></tr></thead><tbody>\n",
               ++page->tables);
    for (size_t f = 0; f < findings->count; f++) {
        const struct finding *finding = &findings->items[f];
        const char *verdict =
            finding->confounded ? verdict_words(VERDICT_CONFOUNDED)
            : finding->shape == SHAPE_NONE
                ? "no answer"
                : verdict_words(finding->found ? VERDICT_ABOVE_CHANCE : VERDICT_CHANCE);
        page_print(page, "<tr><td>%s</td><td class=\"flag\">%s</td><td>%s</td></tr>\n",
                   finding->title, verdict, finding->answer);
    }
    page_print(page, "</tbody></table>\n");
}

void section_opening(struct page *page, const struct report *report)
{
    page_print(page, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
                     "<meta http-equiv=\"Content-Security-Policy\" "
                     "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
                     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                     "<title>");
    print_title(page, report);
    page_print(page, "</title>\n<style>\n");
    output_file_write(&page->file, style, sizeof style);
    page_print(page, "</style></head>\n<body><main>\n<p class=\"kicker\">Sotto report</p>\n<h1>");
    print_title(page, report);
    page_print(page, "</h1>\n");
    if (report->inventory.origin == ORIGIN_SIMULATED) {
        page_print(page, "<p class=\"origin\"><b>Simulated data.</b> Signals here came from a "
                         "simulator, so the results say nothing about a brain.</p>\n");
    } else if (report->inventory.origin == ORIGIN_REPLAYED) {
        page_print(page, "<p class=\"origin\"><b>Replayed data.</b> Signals here were played back "
                         "from an earlier recording, not measured as these cues were shown.</p>\n");
    }
    if (report->readout) {
        print_verdict(page, report->readout);
        if (report->readout->warnings.count > 0) {
            page_print(page, "<h3>Warnings</h3>\n");
            page_list(page, &report->readout->warnings);
        }
    } else {
        print_answers(page, report->findings);
    }
}
