/* What a result says, as plain data: its verdict, sentences, tables and figures. What is said, and
 * what is left out, is decided once, while a document is built. The terminal (plain_text.h), the
 * report (page.h) and the window then show all of it, and know nothing of readouts or findings.
 *
 * A document borrows the texts and results that it is given, so it is cheap enough to build for
 * each frame. The first failed allocation is remembered: check once, with document_check. */
#pragma once

#include "report/figures.h"

enum cell_style {
    CELL_TEXT,
    CELL_WHOLE,
    CELL_TENTHS,
    CELL_THOUSANDTHS,
    CELL_NUMBER, /* as many digits as it needs */
    CELL_P_VALUE,
    CELL_PERCENT, /* a fraction in the CSV, as are the rest */
    CELL_BAR,     /* a percentage that may also be drawn, against the table's chance */
    CELL_CHANCE,  /* rounded as in the sentences */
    CELL_POINTS,  /* a signed difference of percentages */
    CELL_TO,      /* has no heading, and is shown as the end of an interval in the cell before */
};

struct column {
    const char *key;     /* in the CSV file. Scripts rely on these */
    const char *heading; /* NULL for a column that is in the CSV file alone */
    enum cell_style style;
};

struct cell {
    const char *text;  /* NULL for a number */
    const char *saved; /* what the CSV file has instead of `text`, or NULL */
    double number;     /* NaN leaves the cell empty */
    bool starred;      /* beyond luck */
    bool is_summary;   /* in the first column: the row sums up those above it */
    bool suspected;    /* a control could account for it */
};

struct table {
    const char *name;     /* in its CSV file's name; NULL if it has no file */
    const char *caption;  /* NULL if it is a file alone */
    size_t most_shown;    /* rows, where they cannot be scrolled; 0 for all */
    bool is_grid;         /* it may have too many columns for a page */
    bool replaces_figure; /* it is shown only where figures cannot be */
    double chance;

    struct column *columns;
    struct cell *cells; /* row after row */
    size_t column_count, column_capacity, cell_count, cell_capacity;
};

enum block_kind { BLOCK_HEADING, BLOCK_NOTE, BLOCK_TABLE, BLOCK_FIGURE };

struct block {
    enum block_kind kind;
    size_t part;      /* position in the document's parts */
    const char *text; /* a heading, a note or a figure's caption */
    struct table table;
    struct figure figure;
};

enum { FACTS_MAX = 8, PARTS_MAX = 8, USUAL_ROWS = 60 };

/* A zeroed struct is empty. */
struct document {
    bool with_files; /* set it first, to keep the tables that are only CSV files */

    const char *title; /* NULL for a training, which needs none */
    enum origin origin;
    enum verdict verdict;
    const char *verdict_words;
    bool suspected; /* a control could account for a score that is above chance */
    const char *headline, *explanation, *method; /* the last two may be "" */
    struct fact {
        const char *name, *value;
    } facts[FACTS_MAX]; /* the main one first */
    size_t fact_count;
    struct string_list warnings;

    const char *parts[PARTS_MAX]; /* names for runs of blocks, which the window shows as tabs */
    size_t part_count;
    struct block *blocks;
    size_t count, capacity;

    /* Private. */
    struct string_list texts;
    bool drops_cells;
    bool failed;
    struct error failure;
};

/* Each fills an empty document. A finding's warnings are left out if `said` has them, and are then
 * added to it; it may be NULL. */
void document_of_readout(struct document *document, const struct readout *readout);
void document_of_finding(struct document *document, const struct finding *finding,
                         struct string_list *said);

/* A table of a study's questions, with their verdicts and answers. */
void document_of_answers(struct document *document, const struct findings *findings);

bool document_check(const struct document *document, struct error *error);
void document_destroy(struct document *document);

/* What must be said first about data that was not measured; NULL if it was. */
const char *origin_notice(enum origin origin);

/* Building. */

/* Formatted text that lasts as long as the document. */
const char *document_text(struct document *document, const char *format, ...) PRINTF_LIKE(2, 3);

/* The verdict's words, and after "above chance" the names of any suspects. */
const char *suspected_verdict_words(struct document *document, enum verdict verdict,
                                    unsigned suspects);

/* The part that gives a readout's controls, and the evidence for its suspects. */
void document_add_controls(struct document *document, const struct readout *readout);

/* Later blocks belong to this part. */
void document_part(struct document *document, const char *name);
void document_add(struct document *document, struct block block);
void document_note(struct document *document, const char *text);
void document_figure(struct document *document, struct figure figure, const char *caption);

/* Begins a table, given its first fields. `columns` ends with a zeroed row. More columns may
 * follow, and then the cells, row after row. */
void document_table(struct document *document, struct table table, const struct column *columns);
void table_add_column(struct document *document, struct column column);
void table_add_cell(struct document *document, struct cell cell);
void table_add_text(struct document *document, const char *text);
void table_add_number(struct document *document, double number);
void table_add_count(struct document *document, size_t count);

/* One cell of the balanced accuracy, starred if it is above chance. */
void table_add_starred_score(struct document *document, const struct score *score);

/* The cells of SCORE_COLUMNS, which are empty where there is no score. */
void table_add_score(struct document *document, const struct score *score);

// clang-format off
#define SCORE_COLUMNS                                                                              \
    {"balanced_accuracy", "Balanced accuracy", CELL_PERCENT},                                      \
    {"interval_low", "95% interval", CELL_PERCENT}, {"interval_high", NULL, CELL_TO},              \
    {"p_value", "p", CELL_P_VALUE}, {"verdict", "Verdict"}
// clang-format on

/* Showing a table. */

enum { CELL_TEXT_SIZE = 96, BAND_COLUMNS_MAX = 24 };

size_t table_rows(const struct table *table);
size_t table_rows_shown(const struct table *table);
const struct cell *table_cell_at(const struct table *table, size_t row, size_t column);

/* The cell as every front shows it. The result may lie in `buffer`. */
const char *table_cell_text(const struct table *table, size_t row, size_t column,
                            char buffer[CELL_TEXT_SIZE]);

/* The columns that fit side by side. A wider table goes on below, and repeats its first column. */
struct band {
    size_t count, columns[BAND_COLUMNS_MAX];
    double widths[BAND_COLUMNS_MAX], width;
    size_t next;
};

/* The room that a cell's text or a heading needs, with the gap beside it. */
typedef double cell_measure(void *context, const char *text, bool is_heading);

/* Steps a zeroed band through a table; false after the last. */
bool table_next_band(const struct table *table, struct band *band, double room,
                     cell_measure *measure, void *context);
