#include "report/plain_text.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "report/document.h"

enum { LONGEST_WORD = 768, CELL_GAP = 2 };

void print_cell(const char *text, int width, bool right)
{
    int padding = MAX(width - text_length(text), 0);
    printf("%*s", right ? padding : 0, "");
    for (int shown = 0; *text && shown < width; shown++) {
        const char *start = text;
        uint32_t character = text_next_character(&text);
        bool control = character_is_control(character);
        printf("%.*s", control ? 1 : (int)(text - start), control ? "?" : start);
    }
    printf("%*s", right ? 0 : padding, "");
}

void print_wrapped(const char *lead, const char *text)
{
    int indent = printf("%s", lead);
    for (int column = indent; *text; text += *text == ' ') {
        char word[LONGEST_WORD];
        size_t length = strcspn(text, " ");
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        text += length;
        if (column > indent && column + 1 + text_length(word) > LINE_WIDTH) {
            column = printf("\n%*s", indent, "") - 1;
        } else if (column > indent) {
            column += printf(" ");
        }
        print_cell(word, text_length(word), false);
        column += text_length(word);
    }
    putchar('\n');
}

void print_warnings(const struct string_list *warnings)
{
    for (size_t i = 0; i < warnings->count; i++) {
        printf("%s", i == 0 ? "\n" : "");
        print_wrapped("Warning: ", warnings->items[i]);
    }
}

static double cell_width(void *context, const char *text, bool is_heading)
{
    (void)context, (void)is_heading;
    return text_length(text) + CELL_GAP;
}

/* The headings come first, as row 0. */
static void print_band(const struct table *table, const struct band *band)
{
    for (size_t row = 0; row <= table_rows_shown(table); row++) {
        for (size_t i = 0; i < band->count; i++) {
            const struct column *column = &table->columns[band->columns[i]];
            char buffer[CELL_TEXT_SIZE];
            const char *text =
                row ? table_cell_text(table, row - 1, band->columns[i], buffer) : column->heading;
            bool right = column->style != CELL_TEXT;
            bool padded = right || i + 1 < band->count;
            printf("%*s", CELL_GAP, "");
            print_cell(text, padded ? (int)band->widths[i] - CELL_GAP : text_length(text), right);
        }
        putchar('\n');
    }
}

static void print_table(const struct table *table)
{
    putchar('\n');
    print_wrapped("", table->caption);
    struct band band = {0};
    for (int i = 0; table_next_band(table, &band, LINE_WIDTH, cell_width, NULL); i++) {
        printf("%s", i > 0 ? "\n" : "");
        print_band(table, &band);
    }
    if (table_rows_shown(table) < table_rows(table)) {
        printf("  and %zu more, which --json lists\n", table_rows(table) - table_rows_shown(table));
    }
}

static void print_verdict(const struct document *document)
{
    print_wrapped("", document->headline);
    if (*document->explanation) {
        print_wrapped("", document->explanation);
    }
    printf("\nVerdict: %s\n", document->verdict_words);
    for (size_t i = 0; i < document->fact_count; i++) {
        printf("  %-18s %s\n", document->facts[i].name, document->facts[i].value);
    }
    if (*document->method) {
        print_wrapped("Method:  ", document->method);
    }
}

/* Prints all but the figures, and destroys the document. */
static bool print_document(struct document *document, struct error *error)
{
    bool ok = document_check(document, error);
    if (ok) {
        print_verdict(document);
        for (size_t i = 0; i < document->count; i++) {
            const struct block *block = &document->blocks[i];
            if (block->kind == BLOCK_TABLE) {
                print_table(&block->table);
            } else if (block->kind != BLOCK_FIGURE) {
                printf("%s", block->kind == BLOCK_HEADING ? "\n" : "");
                print_wrapped("", block->text);
            }
        }
        print_warnings(&document->warnings);
    }
    document_destroy(document);
    return ok;
}

static void print_origin(enum origin origin)
{
    if (origin_notice(origin)) {
        print_wrapped("", origin_notice(origin));
    }
}

bool readout_print(const struct readout *readout, struct error *error)
{
    struct document document = {0};
    document_of_readout(&document, readout);
    print_origin(document.origin);
    return print_document(&document, error);
}

bool findings_print(const struct findings *findings, struct error *error)
{
    struct string_list said = {0};
    bool ok = true;
    for (size_t f = 0; ok && f < findings->count; f++) {
        struct document document = {0};
        document_of_finding(&document, &findings->items[f], &said);
        print_origin(f == 0 ? document.origin : ORIGIN_MEASURED);
        printf("%s== %s (%s)\n", f > 0 || origin_notice(document.origin) ? "\n" : "",
               document.title, findings->items[f].question);
        ok = print_document(&document, error);
    }
    string_list_destroy(&said);
    return ok;
}
