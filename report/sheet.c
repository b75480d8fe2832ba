#include "report/sheet.h"

#include <math.h>
#include <stdlib.h>

#include "base/os/files.h"
#include "base/text.h"
#include "storage/cell.h"
#include "storage/file_names.h"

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

bool sheet_write(struct page *page, const struct table *table)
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
         string_list_add(&page->sheets, error, "%s", path_name(path));
    output_file_discard(&file);
    page->failed |= !ok;
    return ok;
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
