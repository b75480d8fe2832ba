/* Numbers and times as people's programs print them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

/* The fast path for plain numbers, with `mark` as the decimal mark. Returns the end of the number,
 * or NULL to leave it to number_parse. */
static inline char *number_scan(char *text, char mark, double *number)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    bool negative = *text == '-';
    char *at = text + negative;
    uint64_t digits = 0;
    for (; (unsigned)(*at - '0') < 10; at++) {
        digits = digits * 10 + (unsigned)(*at - '0');
    }
    long count = at - text - negative;
    long decimals = 0;
    if (*at == mark) {
        const char *fraction = ++at;
        for (; (unsigned)(*at - '0') < 10; at++) {
            digits = digits * 10 + (unsigned)(*at - '0');
        }
        decimals = at - fraction;
        count += decimals;
    }
    if ((*at | ' ') == 'e' && (at[1] == '+' || at[1] == '-') && (unsigned)(at[2] - '0') < 10) {
        long sign = at[1] == '-' ? -1 : 1;
        long exponent = 0;
        for (at += 2; (unsigned)(*at - '0') < 10 && exponent < 1000; at++) {
            exponent = exponent * 10 + (*at - '0');
        }
        decimals -= sign * exponent;
    }
    /* 19 digits always fit, and the powers are exact up to 22. */
    if (count == 0 || count > 19 || decimals > 22 || decimals < -9) {
        return NULL;
    }
    double size =
        decimals >= 0 ? (double)digits / powers[decimals] : (double)digits * powers[-decimals];
    static const double signs[] = {1, -1}; /* no branch: the signs of EEG cannot be predicted */
    *number = size * signs[negative];
    return at;
}
