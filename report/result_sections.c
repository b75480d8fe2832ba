/* The page's title, and its sections for a training and for each of a study's questions. */
#include "report/sections.h"

/* CMake makes this from style.css. */
static const unsigned char style[] = {
#include "report_style.inc"
};

static void print_recordings(struct page *page, const struct inventory *inventory)
{
    const struct string_list *people = &inventory->participants;
    if (people->count == 1) {
        page_print(page, "participant %s", people->items[0]);
    } else if (people->count > 1) {
        page_print(page, "%zu participants", people->count);
    } else if (inventory->count == 1) {
        page_print(page, "%s", inventory->rows[0].name);
    } else {
        page_print(page, "%zu recordings", inventory->count);
    }
}

static void print_title(struct page *page, const struct report *report)
{
    const struct inventory *inventory = &report->inventory;
    page_print(page, "%s of ", report->readout ? "EEG decoding" : "A study");
    print_recordings(page, inventory);
    if (inventory->origin != ORIGIN_MEASURED) {
        page_print(page, " (%s)", origin_name(inventory->origin));
    }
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
    if (origin_notice(report->inventory.origin)) {
        page_print(page, "<p class=\"origin\">%s</p>\n", origin_notice(report->inventory.origin));
    }
    if (!report->readout) {
        struct document answers = {0};
        document_of_answers(&answers, report->findings);
        page_body(page, &answers);
    }
}

void section_readout(struct page *page, const struct readout *readout)
{
    struct document document = {.with_files = true};
    document_of_readout(&document, readout);
    page_verdict(page, &document);
    page_section(page, "Classification");
    page_body(page, &document);
}

void section_findings(struct page *page, const struct report *report)
{
    if (report->remarks.count > 0) {
        page_section(page, "Further analyses");
        page_list(page, &report->remarks);
    }
    struct string_list said = {0};
    page->failed |=
        report->readout && !string_list_extend(&said, &report->readout->warnings, &page->failure);
    for (size_t f = 0; report->findings && f < report->findings->count; f++) {
        struct document document = {.with_files = true};
        document_of_finding(&document, &report->findings->items[f], &said);
        /* A study's opening table has said why a question has no answer. */
        if (report->readout || document.count > 0 || document.warnings.count > 0) {
            page_section(page, document.title);
            page_verdict(page, &document);
        }
        page_body(page, &document);
    }
    string_list_destroy(&said);
}
