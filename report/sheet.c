#include "report/sheet.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/evaluation/wording.h"
#include "base/os/files.h"
#include "base/text.h"
#include "storage/cell.h"
#include "storage/file_names.h"

static bool sheet_path(char path[PATH_SIZE], const struct page *page, const char *name,
                       struct error *error)
{
    const char *own = page->file.path;
    return path_format(path, error, "%.*s" REPORT_TABLE_MARK "%s.csv",
                       (int)file_name_stem_length(own), own, name);
}

static const char *alignment(const struct sheet_column *column)
{
    return column->style == CELL_TEXT ? "word" : "number";
}

static void print_heading(const struct sheet *sheet, const char *caption)
{
    struct page *page = sheet->page;
    page_print(page, "<table><caption><b>Table %d.</b> %s</caption>\n<thead><tr>", ++page->tables,
               caption);
    for (const struct sheet_column *column = sheet->columns; column->key; column++) {
        if (column->heading) {
            page_print(page, "<th class=\"%s\">%s</th>", alignment(column), column->heading);
        }
    }
    page_print(page, "</tr></thead><tbody>\n");
}

void sheet_begin(struct sheet *sheet, struct page *page, const char *name, const char *caption,
                 const struct sheet_column *columns, size_t most_shown)
{
    char path[PATH_SIZE];
    *sheet = (struct sheet){page, columns, most_shown};
    page->failed = page->failed || !sheet_path(path, page, name, &page->failure) ||
                   !output_file_open(&sheet->file, path, &page->failure);
    for (const struct sheet_column *column = columns; !page->failed && column->key; column++) {
        output_file_print(&sheet->file, "%s%c", column->key, column[1].key ? ',' : '\n');
    }
    if (most_shown > 0) {
        print_heading(sheet, caption);
    }
}

/* True if the cell is on the page. */
static bool begin_cell(struct sheet *sheet)
{
    const struct sheet_column *column = &sheet->columns[sheet->column];
    if (sheet->rows >= sheet->most_shown) {
        return false;
    }
    if (sheet->column == 0) {
        page_print(sheet->page, sheet->emphasised ? "<tr class=\"summary\">" : "<tr>");
    }
    if (column->heading) {
        page_print(sheet->page, "<td class=\"%s\">", alignment(column));
    }
    return column->heading || column->style == CELL_TO;
}

static void end_cell(struct sheet *sheet, bool shown, const char *saved)
{
    const struct sheet_column *next = &sheet->columns[++sheet->column];
    if (shown && next->style != CELL_TO) {
        page_print(sheet->page, "</td>");
    }
    if (!sheet->page->failed) {
        output_file_print(&sheet->file, "%s%c", saved, next->key ? ',' : '\n');
    }
    if (!next->key) {
        if (sheet->rows++ < sheet->most_shown) {
            page_print(sheet->page, "</tr>\n");
        }
        sheet->column = 0;
        sheet->emphasised = false;
    }
}

void sheet_text(struct sheet *sheet, const char *text)
{
    struct page *page = sheet->page;
    bool shown = begin_cell(sheet);
    if (shown) {
        page_print(page, "%s", text);
    }
    char *cell = page->failed ? NULL : cell_escape(text, ',', &page->failure);
    page->failed = !cell;
    end_cell(sheet, shown, cell ? cell : "");
    free(cell);
}

static void print_number(struct page *page, enum cell_style style, double number)
{
    if (style == CELL_PERCENT) {
        page_print(page, "%.1f%%", 100 * number);
    } else if (style == CELL_CHANCE) {
        page_print(page, "%s", as_percent(number).text);
    } else if (style == CELL_POINTS) {
        page_print(page, "%s%.1f", number < 0 ? "−" : "+", 100 * fabs(number));
    } else if (style == CELL_P_VALUE && number < 0.00095) {
        page_print(page, "&lt; 0.001");
    } else {
        page_print(page, "%s", number < 0 ? "−" : "");
        page_print(page,
                   style == CELL_WHOLE    ? "%.0f"
                   : style == CELL_TENTHS ? "%.1f"
                   : style == CELL_NUMBER ? "%g"
                                          : "%.3f",
                   fabs(number));
    }
}

void sheet_number(struct sheet *sheet, double number)
{
    const struct sheet_column *column = &sheet->columns[sheet->column];
    bool shown = begin_cell(sheet);
    bool ends_interval = column->style == CELL_TO;
    char saved[32] = "";
    if (isfinite(number)) {
        snprintf(saved, sizeof saved, "%.10g", number);
    }
    if (shown && *saved) {
        page_print(sheet->page, "%s", ends_interval ? " to " : "");
        print_number(sheet->page, column[-ends_interval].style, number);
    } else if (shown && !ends_interval) {
        page_print(sheet->page, "–");
    }
    end_cell(sheet, shown, saved);
}

void sheet_count(struct sheet *sheet, size_t count)
{
    sheet_number(sheet, (double)count);
}

void sheet_verdict(struct sheet *sheet, enum verdict verdict)
{
    bool shown = begin_cell(sheet);
    if (shown) {
        page_print(sheet->page, "%s", verdict_words(verdict));
    }
    end_cell(sheet, shown, verdict_name(verdict));
}

void sheet_end(struct sheet *sheet)
{
    struct page *page = sheet->page;
    const char *name = path_name(sheet->file.path);
    if (sheet->most_shown > 0) {
        page_print(page, "</tbody></table>\n");
    }
    if (sheet->most_shown > 0 && sheet->rows > sheet->most_shown) {
        page_print(page, "<p class=\"small\">These are the first %zu of the %zu rows in %s.</p>\n",
                   sheet->most_shown, sheet->rows, name);
    }
    page->failed = page->failed || !output_file_commit(&sheet->file, &page->failure) ||
                   !string_list_add(&page->sheets, &page->failure, "%s", name);
    output_file_discard(&sheet->file);
}

void sheets_remove_stale(const struct page *page)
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
            string_list_find(&page->sheets, names.items[i]) < 0 &&
            path_format(path, &ignored, "%s/%s", folder, names.items[i])) {
            file_remove(path);
        }
    }
    string_list_destroy(&names);
}
