#include "app/cli/terminal.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

enum { LONGEST_WORD = 768 };

int width_of(const char *text)
{
    int width = 0;
    for (; *text; width++) {
        text_next_character(&text);
    }
    return width;
}

void print_cell(const char *text, int width, bool right)
{
    int padding = MAX(width - width_of(text), 0);
    printf("%*s", right ? padding : 0, "");
    for (int shown = 0; *text && shown < width; shown++) {
        const char *start = text;
        uint32_t character = text_next_character(&text);
        bool control = character_is_control(character);
        printf("%.*s", control ? 1 : (int)(text - start), control ? "?" : start);
    }
    printf("%*s", right ? 0 : padding, "");
}

void print_wrapped(const char *lead, const char *text)
{
    int indent = printf("%s", lead);
    for (int column = indent; *text; text += *text == ' ') {
        char word[LONGEST_WORD];
        size_t length = strcspn(text, " ");
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        text += length;
        if (column > indent && column + 1 + width_of(word) > LINE_WIDTH) {
            column = printf("\n%*s", indent, "") - 1;
        } else if (column > indent) {
            column += printf(" ");
        }
        print_cell(word, width_of(word), false);
        column += width_of(word);
    }
    putchar('\n');
}
