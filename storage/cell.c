#include "storage/cell.h"

#include <string.h>
#include <utf8proc.h>

#include "base/memory.h"
#include "base/text.h"

/* Looks past apostrophes, so that text that begins with one of its own comes back with it. */
static bool is_formula(const char *text)
{
    while (*text == '\'' || (*text && (unsigned char)*text <= ' ')) {
        text++;
    }
    bool negative_integer = text[0] == '-' && text[1] && !text[1 + strspn(text + 1, "0123456789")];
    return *text && strchr("=+-@", *text) && !negative_integer;
}

char *cell_escape(const char *text, char separator, struct error *error)
{
    char *cell = allocate(2 * strlen(text) + sizeof "\"'\"", 1, error);
    if (!cell) {
        return NULL;
    }
    /* Spreadsheets in decimal-comma countries split a CSV at semicolons. */
    bool quoted = strpbrk(text, separator == '\t' ? "\"" : "\",;") != NULL;
    char *end = text_put(text_put(cell, quoted ? "\"" : ""), is_formula(text) ? "'" : "");
    for (; *text; text++) {
        if (*text == '"') {
            *end++ = '"';
        }
        *end++ = *text;
    }
    *end = quoted ? '"' : '\0';
    cell_blank_controls(cell);
    return cell;
}

const char *cell_unguard(const char *cell)
{
    return cell + (*cell == '\'' && is_formula(cell));
}

char *cell_label(const char *text, struct error *error)
{
    char *label = (char *)utf8proc_NFC((const utf8proc_uint8_t *)text);
    label = label ? label : text_duplicate(text, error); /* a folder's name need not be UTF-8 */
    if (label) {
        cell_blank_controls(label);
    }
    return label;
}

void cell_blank_controls(char *text)
{
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || *text == 0x7F) {
            *text = ' ';
        }
    }
}
