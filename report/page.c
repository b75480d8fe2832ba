#include "report/page.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/backup.h"
#include "base/os/files.h"
#include "base/text.h"
#include "storage/cell.h"
#include "storage/file_names.h"

enum { FIGURE_WIDTH = 720, GRID_COLUMNS = 8 };

/* Bytes that are not UTF-8, as a path may hold, and control characters become U+FFFD. */
static void print_escaped(struct page *page, const char *text)
{
    while (*text) {
        const char *start = text;
        uint32_t character = text_next_character(&text);
        if (character_is_control(character) || character == 0xFFFD) {
            output_file_print(&page->file, "%s", "\xEF\xBF\xBD");
        } else if (character < 0x80 && strchr("<>&\"'", (int)character)) {
            output_file_print(&page->file, "&#%u;", character);
        } else {
            output_file_write(&page->file, start, (size_t)(text - start));
        }
    }
}

/* Prints the conversion that follows a percent sign, and returns its length. */
static size_t print_value(struct page *page, const char *conversion, va_list *values)
{
    struct output_file *file = &page->file;
    switch (*conversion) {
    case 's':
        print_escaped(page, va_arg(*values, const char *));
        return 1;
    case 'd':
        output_file_print(file, "%d", va_arg(*values, int));
        return 1;
    case 'z':
        output_file_print(file, "%zu", va_arg(*values, size_t));
        return 2;
    case 'g':
        output_file_print(file, "%g", va_arg(*values, double));
        return 1;
    case '.':
        output_file_print(file, "%.*f", conversion[1] - '0', va_arg(*values, double));
        return 3;
    default:
        output_file_write(file, "%", 1);
        return *conversion == '%';
    }
}

void page_print(struct page *page, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    while (*format) {
        size_t length = strcspn(format, "%");
        output_file_write(&page->file, format, length);
        format += length;
        if (*format) {
            format += 1 + print_value(page, format + 1, &values);
        }
    }
    va_end(values);
}

void page_section(struct page *page, const char *title)
{
    page_print(page, "<h2>%s</h2>\n", title);
}

void page_verdict(struct page *page, const struct document *document)
{
    page_print(page, "<div class=\"verdict %s\"><b>%s</b>\n<p>%s</p>\n",
               document->suspected ? "suspected" : verdict_name(document->verdict),
               document->verdict_words, document->headline);
    if (*document->explanation) {
        page_print(page, "<p>%s</p>", document->explanation);
    }
    page_print(page, "</div>\n<dl>");
    for (size_t i = 0; i < document->fact_count; i++) {
        page_print(page, "<div><dt>%s</dt><dd>%s</dd></div>\n", document->facts[i].name,
                   document->facts[i].value);
    }
    page_print(page, "</dl>\n");
    for (size_t i = 0; i < document->warnings.count; i++) {
        page_print(page, "<p class=\"small\"><b>Warning.</b> %s</p>\n",
                   document->warnings.items[i]);
    }
    if (*document->method) {
        page_print(page, "<p class=\"small\"><b>Method.</b> %s</p>\n", document->method);
    }
}

static const char *alignment(const struct column *column)
{
    return column->style == CELL_TEXT ? "word" : "number";
}

static void print_band(struct page *page, const struct table *table, const struct band *band)
{
    page_print(page, "<table><caption><b>Table %d.</b> %s</caption>\n<thead><tr>", ++page->tables,
               table->caption);
    for (size_t i = 0; i < band->count; i++) {
        const struct column *column = &table->columns[band->columns[i]];
        page_print(page, "<th class=\"%s\">%s</th>", alignment(column), column->heading);
    }
    page_print(page, "</tr></thead><tbody>\n");
    for (size_t row = 0; row < table_rows_shown(table); row++) {
        page_print(page,
                   table_cell_at(table, row, 0)->is_summary ? "<tr class=\"summary\">" : "<tr>");
        for (size_t i = 0; i < band->count; i++) {
            char buffer[CELL_TEXT_SIZE];
            page_print(page, "<td class=\"%s\">%s</td>",
                       alignment(&table->columns[band->columns[i]]),
                       table_cell_text(table, row, band->columns[i], buffer));
        }
        page_print(page, "</tr>\n");
    }
    page_print(page, "</tbody></table>\n");
}

/* The browser sets the widths, so columns are only counted. */
static double one_column(void *context, const char *text, bool is_heading)
{
    (void)context, (void)text, (void)is_heading;
    return 1;
}

static bool write_cell(struct output_file *file, const struct cell *cell, struct error *error)
{
    if (!cell->text) {
        if (isfinite(cell->number)) {
            output_file_print(file, "%.10g", cell->number);
        }
        return true;
    }
    char *escaped = cell_escape(cell->saved ? cell->saved : cell->text, ',', error);
    bool ok = escaped != NULL;
    output_file_print(file, "%s", ok ? escaped : "");
    free(escaped);
    return ok;
}

/* Writes a table in full as a CSV file beside the page. A failure is kept in the page. */
static bool save_table(struct page *page, const struct table *table)
{
    struct error *error = &page->failure;
    const char *own = page->file.path;
    size_t width = table->column_count;
    char path[PATH_SIZE];
    struct output_file file = {0};
    bool ok = path_format(path, error, "%.*s" REPORT_TABLE_MARK "%s.csv",
                          (int)file_name_stem_length(own), own, table->name) &&
              output_file_open(&file, path, error);
    for (size_t c = 0; ok && c < width; c++) {
        output_file_print(&file, "%s%c", table->columns[c].key, c + 1 < width ? ',' : '\n');
    }
    for (size_t row = 0; ok && row < table_rows(table); row++) {
        for (size_t c = 0; ok && c < width; c++) {
            ok = write_cell(&file, table_cell_at(table, row, c), error);
            output_file_print(&file, "%c", c + 1 < width ? ',' : '\n');
        }
    }
    ok = ok && output_file_commit(&file, error) &&
         string_list_add(&page->csv_files, error, "%s", path_name(path));
    output_file_discard(&file);
    page->failed |= !ok;
    return ok;
}

static void print_table(struct page *page, const struct table *table)
{
    bool saved = table->name && save_table(page, table);
    if (!table->caption || table->replaces_figure) {
        return;
    }
    double room = table->is_grid ? GRID_COLUMNS : BAND_COLUMNS_MAX;
    for (struct band band = {0}; table_next_band(table, &band, room, one_column, NULL);) {
        print_band(page, table, &band);
    }
    if (saved && table_rows_shown(table) < table_rows(table)) {
        page_print(page, "<p class=\"small\">These are the first %zu of the %zu rows in %s.</p>\n",
                   table_rows_shown(table), table_rows(table),
                   page->csv_files.items[page->csv_files.count - 1]);
    }
}

void page_body(struct page *page, struct document *document)
{
    page->failed = page->failed || !document_check(document, &page->failure);
    for (size_t i = 0; !page->failed && i < document->count; i++) {
        const struct block *block = &document->blocks[i];
        if (block->kind == BLOCK_HEADING) {
            page_section(page, block->text);
        } else if (block->kind == BLOCK_NOTE) {
            page_print(page, "<p class=\"small\">%s</p>\n", block->text);
        } else if (block->kind == BLOCK_TABLE) {
            print_table(page, &block->table);
        } else {
            page_print(page, "<figure>");
            page_svg(page, &block->figure, FIGURE_WIDTH, block->figure.page_height);
            page_print(page, "<figcaption><b>Figure %d. %s.</b> %s</figcaption></figure>\n",
                       ++page->figures, block->figure.title, block->text);
        }
    }
    document_destroy(document);
}

/* Takes away the tables of an earlier report at this path, which would pass for this one's. */
static void remove_stale_tables(const struct page *page)
{
    struct error ignored;
    struct string_list names = {0};
    char folder[PATH_SIZE];
    path_folder(folder, page->file.path);
    folder_list(folder, &names, &ignored);
    const char *own = path_name(page->file.path);
    for (size_t i = 0; i < names.count; i++) {
        char path[PATH_SIZE];
        if (file_name_is_table_of(names.items[i], own) &&
            string_list_find(&page->csv_files, names.items[i]) < 0 &&
            path_format(path, &ignored, "%s/%s", folder, names.items[i])) {
            backup_remove(path, &ignored);
        }
    }
    string_list_destroy(&names);
}

bool page_close(struct page *page, struct error *error)
{
    if (page->failed) {
        *error = page->failure;
    }
    bool ok = !page->failed && output_file_commit(&page->file, error);
    if (ok) {
        remove_stale_tables(page);
    }
    output_file_discard(&page->file);
    string_list_destroy(&page->csv_files);
    return ok;
}
