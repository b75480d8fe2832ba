#include "report/document.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "analysis/evaluation/wording.h"
#include "base/memory.h"

bool document_check(const struct document *document, struct error *error)
{
    if (document->failed) {
        *error = document->failure;
    }
    return !document->failed;
}

void document_destroy(struct document *document)
{
    for (size_t i = 0; i < document->count; i++) {
        free(document->blocks[i].table.columns);
        free(document->blocks[i].table.cells);
    }
    free(document->blocks);
    string_list_destroy(&document->warnings);
    string_list_destroy(&document->texts);
    *document = (struct document){0};
}

const char *origin_notice(enum origin origin)
{
    return origin == ORIGIN_SIMULATED ? "This is simulated data. It says nothing about a brain."
           : origin == ORIGIN_REPLAYED
               ? "This is replayed data. It was played back from an earlier "
                 "recording, not measured as these cues were shown."
               : NULL;
}

const char *document_text(struct document *document, const char *format, ...)
{
    char text[2 * READOUT_SENTENCE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    struct string_list *texts = &document->texts;
    document->failed |= !string_list_add(texts, &document->failure, "%s", text);
    return document->failed ? "" : texts->items[texts->count - 1];
}

void document_part(struct document *document, const char *name)
{
    if (document->part_count < PARTS_MAX) {
        document->parts[document->part_count++] = name;
    }
}

void document_add(struct document *document, struct block block)
{
    document->failed |=
        !RESERVE(document->blocks, document->capacity, document->count + 1, &document->failure);
    if (!document->failed) {
        block.part = MAX(document->part_count, 1) - 1;
        document->blocks[document->count++] = block;
    }
}

void document_note(struct document *document, const char *text)
{
    document_add(document, (struct block){BLOCK_NOTE, .text = text});
}

void document_figure(struct document *document, struct figure figure, const char *caption)
{
    document_add(document, (struct block){BLOCK_FIGURE, .text = caption, .figure = figure});
}

void document_table(struct document *document, struct table table, const struct column *columns)
{
    document->drops_cells = !table.caption && !document->with_files;
    if (!document->drops_cells) {
        document_add(document, (struct block){BLOCK_TABLE, .table = table});
    }
    for (; columns->key || columns->heading; columns++) {
        table_add_column(document, *columns);
    }
}

static struct table *open_table(struct document *document)
{
    return document->failed || document->drops_cells ? NULL
                                                     : &document->blocks[document->count - 1].table;
}

void table_add_column(struct document *document, struct column column)
{
    struct table *table = open_table(document);
    if (table && RESERVE(table->columns, table->column_capacity, table->column_count + 1,
                         &document->failure)) {
        table->columns[table->column_count++] = column;
    } else if (table) {
        document->failed = true;
    }
}

void table_add_cell(struct document *document, struct cell cell)
{
    struct table *table = open_table(document);
    if (table &&
        RESERVE(table->cells, table->cell_capacity, table->cell_count + 1, &document->failure)) {
        table->cells[table->cell_count++] = cell;
    } else if (table) {
        document->failed = true;
    }
}

void table_add_text(struct document *document, const char *text)
{
    table_add_cell(document, (struct cell){text});
}

void table_add_number(struct document *document, double number)
{
    table_add_cell(document, (struct cell){.number = number});
}

void table_add_count(struct document *document, size_t count)
{
    table_add_number(document, (double)count);
}

void table_add_starred_score(struct document *document, const struct score *score)
{
    table_add_cell(document, (struct cell){.number = score->trials ? score->balanced_accuracy : NAN,
                                           .starred = score->verdict == VERDICT_ABOVE_CHANCE,
                                           .suspected = score_suspect_bits(score)});
}

void table_add_score(struct document *document, const struct score *score)
{
    const double numbers[] = {score->balanced_accuracy, score->interval[0], score->interval[1],
                              score->p_value};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        table_add_number(document, score->trials ? numbers[i] : NAN);
    }
    if (score->trials > 0 || score->verdict == VERDICT_CONFOUNDED) {
        const char *words = suspected_verdict_words(document, score->verdict, score->suspects);
        table_add_cell(document, (struct cell){words, verdict_name(score->verdict)});
    } else {
        table_add_text(document, "");
    }
}

size_t table_rows(const struct table *table)
{
    return table->cell_count / table->column_count;
}

size_t table_rows_shown(const struct table *table)
{
    return MIN(table_rows(table), table->most_shown ? table->most_shown : SIZE_MAX);
}

const struct cell *table_cell_at(const struct table *table, size_t row, size_t column)
{
    return &table->cells[row * table->column_count + column];
}

static void append_number(char *text, enum cell_style style, double number)
{
    const char *sign = number < 0 ? "−" : style == CELL_POINTS ? "+" : "";
    if (style == CELL_PERCENT || style == CELL_BAR) {
        text_append(text, CELL_TEXT_SIZE, "%.1f%%", 100 * number);
    } else if (style == CELL_CHANCE) {
        text_append(text, CELL_TEXT_SIZE, "%s", as_percent(number).text);
    } else if (style == CELL_P_VALUE && number < SMALLEST_P_SHOWN) {
        text_append(text, CELL_TEXT_SIZE, "< 0.001");
    } else if (style == CELL_NUMBER) {
        text_append(text, CELL_TEXT_SIZE, "%s%g", sign, fabs(number));
    } else {
        int places = style == CELL_WHOLE ? 0 : style == CELL_TENTHS || style == CELL_POINTS ? 1 : 3;
        text_append(text, CELL_TEXT_SIZE, "%s%.*f", sign, places,
                    fabs(number) * (style == CELL_POINTS ? 100 : 1));
    }
}

const char *table_cell_text(const struct table *table, size_t row, size_t column,
                            char buffer[CELL_TEXT_SIZE])
{
    const struct cell *cell = table_cell_at(table, row, column);
    if (cell->text || !isfinite(cell->number)) {
        return cell->text ? cell->text : "–";
    }
    enum cell_style style = table->columns[column].style;
    text_copy(buffer, CELL_TEXT_SIZE, cell->starred ? "* " : "");
    append_number(buffer, style, cell->number);
    text_append(buffer, CELL_TEXT_SIZE, "%s", cell->suspected ? " (suspect)" : "");
    if (column + 1 < table->column_count && table->columns[column + 1].style == CELL_TO) {
        text_append(buffer, CELL_TEXT_SIZE, " to ");
        append_number(buffer, style, cell[1].number);
    }
    return buffer;
}

bool table_next_band(const struct table *table, struct band *band, double room,
                     cell_measure *measure, void *context)
{
    size_t resume = MAX(band->next, 1);
    size_t column = 0;
    band->count = 0;
    band->width = 0;
    for (; column < table->column_count; column = MAX(column + 1, resume)) {
        if (!table->columns[column].heading) {
            continue;
        }
        double width = measure(context, table->columns[column].heading, true);
        for (size_t row = 0; row < table_rows_shown(table); row++) {
            char buffer[CELL_TEXT_SIZE];
            width =
                fmax(width, measure(context, table_cell_text(table, row, column, buffer), false));
        }
        /* Users' names can be of any length, and must leave room for the numbers. */
        width = column == 0 ? fmin(width, floor(0.4 * room)) : width;
        if (band->count == BAND_COLUMNS_MAX || (band->count > 1 && band->width + width > room)) {
            break;
        }
        band->columns[band->count] = column;
        band->widths[band->count++] = width;
        band->width += width;
    }
    band->next = column;
    return band->count > 1;
}
