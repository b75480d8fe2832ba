#include "base/number.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/text.h"

enum { NUMBER_SIZE = 80 };

static const char digits[] = "0123456789";

bool text_to_number(const char *text, double *number)
{
    char *end;
    *number = strtod(text, &end);
    return end != text && *end == '\0' && isfinite(*number);
}

static bool to_integer(const char *text, int base, int64_t *integer)
{
    char *end;
    errno = 0;
    *integer = strtoll(text, &end, base);
    return end != text && *end == '\0' && errno == 0;
}

bool text_to_integer(const char *text, int64_t *integer)
{
    return to_integer(text, 10, integer);
}

bool text_to_hexadecimal(const char *text, int64_t *integer)
{
    return to_integer(text, 16, integer);
}

bool text_to_decimal(const char *text, double *number)
{
    char copy[NUMBER_SIZE];
    char *comma = text_copy(copy, sizeof copy, text) ? strchr(copy, ',') : NULL;
    if (comma) {
        *comma = '.';
    }
    return text_to_number(comma ? copy : text, number);
}

double text_leading_number(const char *text, const char *marks)
{
    size_t length = strspn(text, digits);
    if (text[length] && strchr(marks, text[length])) {
        length += 1 + strspn(text + length + 1, digits);
    }
    char copy[NUMBER_SIZE];
    double number;
    text_copy(copy, MIN(length + 1, sizeof copy), text);
    return text_to_decimal(copy, &number) ? number : 0;
}

static bool is_missing(const char *cell)
{
    static const char *const words[] = {"",     "nan", "-nan", "na",       "n/a",      "null",
                                        "none", "inf", "-inf", "infinity", "-infinity"};
    return text_is_among(cell, strlen(cell), words, COUNT_OF(words)) || strcmp(cell, "#N/A") == 0 ||
           (cell[0] == '#' && text_ends_with(cell, "!"));
}

/* Copies the cell as ASCII, with one apostrophe for every kind of space between thousands. */
static bool to_ascii(char text[NUMBER_SIZE], const char *cell)
{
    size_t length = 0;
    while (*cell && length + 1 < NUMBER_SIZE) {
        uint32_t character = text_next_character(&cell);
        if (character == 0x2212) { /* the typographic minus */
            character = '-';
        } else if (character == ' ' || character == 0xA0 || character == 0x202F ||
                   character == 0x2019) {
            character = '\'';
        } else if (character >= 0xFF01 && character <= 0xFF5E) { /* full-width forms */
            character -= 0xFF01 - '!';
        }
        if (character > '~' || !strchr("0123456789+-.,'eE", (int)character)) {
            return false;
        }
        text[length++] = (char)character;
    }
    text[length] = '\0';
    return !*cell;
}

/* Whether the number begins as "12,345,678" does, with every `mark` between thousands. */
static bool is_grouped(const char *text, char mark)
{
    text += strspn(text, "+-");
    size_t leading = strspn(text, digits);
    if (leading < 1 || leading > 3 || *text == '0' || text[leading] != mark) {
        return false;
    }
    for (text += leading; *text == mark; text += 4) {
        if (strspn(text + 1, digits) != 3) {
            return false;
        }
    }
    return !strchr(text, mark) && !strpbrk(text, "eE");
}

/* The last mark, if the number itself shows that it is the decimal one. */
static char certain_mark(const char *text)
{
    const char *point = strrchr(text, '.');
    const char *comma = strrchr(text, ',');
    const char *last = !point || (comma && comma > point) ? comma : point;
    return (char)(last && !is_grouped(text, *last) ? *last : '\0');
}

static bool convert(char *text, char decimal_mark, double *number)
{
    const char *first = strpbrk(text, ".,'");
    char group_mark = (char)(first && *first != decimal_mark ? *first : '\0');
    if (group_mark && !is_grouped(text, group_mark)) {
        return false;
    }
    char *end = text;
    for (const char *at = text; *at; at++) {
        if (*at != group_mark) {
            *end++ = (char)(*at == decimal_mark ? '.' : *at);
        }
    }
    *end = '\0';
    return text_to_number(text, number);
}

enum number_kind number_parse(const char *cell, struct decimal_marks marks, double *number)
{
    char text[NUMBER_SIZE];
    *number = NAN;
    if (!*cell || !to_ascii(text, cell)) {
        return is_missing(cell) ? NUMBER_MISSING : NUMBER_INVALID;
    }
    char mark = certain_mark(text);
    const char *first = strpbrk(text, ".,");
    if (!mark && first && first == strrchr(text, *first)) {
        if (*first == ',' && !marks.comma && !marks.point) {
            return NUMBER_AMBIGUOUS;
        }
        bool is_decimal = *first == ',' ? marks.comma : marks.point || !marks.comma;
        mark = (char)(is_decimal ? *first : '\0');
    }
    return convert(text, mark, number) ? NUMBER_VALID : NUMBER_INVALID;
}

void number_learn_marks(const char *cell, struct decimal_marks *marks)
{
    char text[NUMBER_SIZE];
    double number;
    if (to_ascii(text, cell)) {
        char mark = certain_mark(text);
        bool valid = mark && convert(text, mark, &number);
        marks->point |= valid && mark == '.';
        marks->comma |= valid && mark == ',';
    }
}

bool number_parse_clock(const char *cell, double *seconds)
{
    struct tm time = {.tm_year = 70, .tm_mday = 1};
    struct tm dated = time;
    const char *rest = date_parse(cell, "%Y-%m-%d", &dated);
    if (rest && (*rest == ' ' || *rest == 'T')) {
        time = dated;
        cell = rest + 1;
    }
    rest = date_parse(cell, "%H:%M:%S", &time);
    if (!rest) {
        return false;
    }
    double fraction = 0;
    if (*rest == '.' || *rest == ',') {
        double place = 1;
        for (rest++; *rest >= '0' && *rest <= '9'; rest++) {
            place /= 10;
            fraction += place * (*rest - '0');
        }
    }
    int zone = 0;
    rest = *rest ? date_parse_zone(rest, &zone) : rest;
    *seconds = (double)(date_from_utc(time) - zone) + fraction;
    return rest && !*rest;
}
