/* A table that is written twice at once: rounded on the page, and in full as CSV beside it. */
#pragma once

#include "analysis/evaluation/readout.h"
#include "report/page.h"

enum cell_style {
    CELL_TEXT,
    CELL_WHOLE,
    CELL_TENTHS,
    CELL_THOUSANDTHS,
    CELL_NUMBER,  /* as many digits as it needs */
    CELL_PERCENT, /* a fraction in the CSV, as are the next two */
    CELL_POINTS,  /* a signed difference of percentages */
    CELL_TO,      /* on the page, ends an interval in the cell before it */
    CELL_P_VALUE,
    CELL_CHANCE, /* a fraction, shown as the sentences give it */
};

/* Lists of these end with a zeroed row. */
struct sheet_column {
    const char *key;     /* in the CSV. Scripts rely on these */
    const char *heading; /* on the page, or NULL to leave the column out there */
    enum cell_style style;
};

// clang-format off
#define SCORE_COLUMNS                                                                              \
    {"balanced_accuracy", "Balanced accuracy", CELL_PERCENT},                                      \
    {"interval_low", "95% interval", CELL_PERCENT}, {"interval_high", NULL, CELL_TO},              \
    {"p_value", "p", CELL_P_VALUE}, {"verdict", "Verdict"}
// clang-format on

struct sheet {
    struct page *page;
    const struct sheet_column *columns;
    size_t most_shown; /* rows on the page; with 0 there is only the CSV */
    struct output_file file;
    size_t rows, column;
    bool emphasised; /* set it before a row's first cell */
};

enum { USUAL_ROWS = 60 };

/* `name` goes into the CSV's file name. */
void sheet_begin(struct sheet *sheet, struct page *page, const char *name, const char *caption,
                 const struct sheet_column *columns, size_t most_shown);

/* Each fills the next cell, row after row. NAN leaves one empty. */
void sheet_text(struct sheet *sheet, const char *text);
void sheet_number(struct sheet *sheet, double number);
void sheet_count(struct sheet *sheet, size_t count);
void sheet_verdict(struct sheet *sheet, enum verdict verdict);

void sheet_end(struct sheet *sheet);

/* Deletes the tables of an earlier report at the page's path, which this one has not replaced. */
void sheets_remove_stale(const struct page *page);
