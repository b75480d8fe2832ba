/* The command, quoted for a shell. */
#include <stdlib.h>
#include <string.h>

#include "base/os/path.h"
#include "base/text.h"
#include "report/sections.h"

static const char plain[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,:/@=";

/* What a page cannot show is given as bytes, in the $'…' of Bash, Zsh and POSIX.1-2024. */
static void print_quoted(struct page *page, const char *word)
{
    if (*word && !word[strspn(word, plain)]) {
        page_print(page, "%s", word);
        return;
    }
    page_print(page, "'");
    while (*word) {
        const char *start = word;
        uint32_t character = text_next_character(&word);
        bool hidden = character_is_control(character) || character == 0xFFFD;
        char piece[64] = "";
        for (const char *byte = start; hidden && byte < word; byte++) {
            text_append(piece, sizeof piece, "'$'\\%03o''", (unsigned char)*byte);
        }
        if (!hidden) {
            text_append(piece, sizeof piece, "%.*s%s", (int)(word - start), start,
                        character == '\'' ? "\\''" : "");
        }
        page_print(page, "%s", piece);
    }
    page_print(page, "'");
}

void section_reproduction(struct page *page, const struct report *report)
{
    char folder[PATH_SIZE];
    page_section(page, "Reproducing this report");
    page_print(page,
               "<p>With Sotto %s and the same files, this command repeats the analysis with "
               "its seed, %zu, on any number of cores.</p>\n<pre>",
               SOTTO_VERSION, (size_t)report->request->seed);
    if (path_resolve(".", folder)) {
        page_print(page, "cd ");
        print_quoted(page, folder);
        page_print(page, "\n");
    }
    for (size_t i = 0; i < report->command.count; i++) {
        page_print(page, "%s<span>", i > 0 ? " " : "");
        print_quoted(page, report->command.items[i]);
        page_print(page, "</span>");
    }
    page_print(page, "</pre>\n");
    for (size_t i = 0; i < report->caveats.count; i++) {
        page_print(page, "<p>%s</p>\n", report->caveats.items[i]);
    }
    page_print(page, "<p class=\"small\">The tables, and the values behind the figures, lie beside "
                     "this page:");
    for (size_t i = 0; i < page->sheets.count; i++) {
        page_print(page, "%s <span>%s</span>", i > 0 ? "," : "", page->sheets.items[i]);
    }
    page_print(page, ".</p>\n");
}
