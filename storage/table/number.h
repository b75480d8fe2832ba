/* Numbers and times as people's programs print them. */
#pragma once

#include <stdbool.h>

/* Which marks a table has shown to be decimal ones; neither, while it has given no sign. */
struct decimal_marks {
    bool point, comma;
};

enum number_kind {
    NUMBER_VALID,
    NUMBER_MISSING,   /* empty, NaN, n/a, infinite, or a spreadsheet's error value */
    NUMBER_AMBIGUOUS, /* "4,246" where nothing shows what the comma means */
    NUMBER_INVALID,
};

/* Takes either decimal mark, exponents, and marks or spaces between thousands. */
enum number_kind number_parse(const char *cell, struct decimal_marks marks, double *number);

/* Notes the decimal mark of a cell that can be read in one way only. */
void number_learn_marks(const char *cell, struct decimal_marks *marks);

/* "2024-03-01 10:00:00.250" as Unix time, or "10:00:00.250" as seconds of the day. */
bool number_parse_clock(const char *cell, double *seconds);
