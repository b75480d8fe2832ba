/* Every number that Sotto reads from text is parsed here, by strtod in the end, and in the same way
 * in any locale. The functions differ only in the spellings that they allow. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The whole text must be one finite number, as C spells it. */
bool text_to_number(const char *text, double *number);
bool text_to_integer(const char *text, int64_t *integer);
bool text_to_hexadecimal(const char *text, int64_t *integer);

/* The same, with a point or a comma as its decimal mark. */
bool text_to_decimal(const char *text, double *number);

/* The unsigned number that the text starts with, as in "256Hz"; 0 if there is none. `marks` are the
 * decimal marks to allow: ".", ".," or "" for a whole number. */
double text_leading_number(const char *text, const char *marks);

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
