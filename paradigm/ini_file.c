#include "paradigm/ini_file.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "base/text_reader.h"

/* What the lines so far have set. Longer names are cut, and match no heading or key in any case. */
struct ini_state {
    char section[64];
    char key[256]; /* "" until the section has one */
};

/* Word processors put in no-break spaces, and people comment with # as often as with ;. */
static void tidy(char *line)
{
    for (char *space = line; (space = strstr(space, "\xC2\xA0"));) {
        *space++ = ' ';
        memmove(space, space + 1, strlen(space));
    }
    char *comment = strstr(line, " # ");
    if (comment && (comment == line || comment[-1] != '=')) {
        *comment = '\0';
    }
}

static void cut_comment(char *line)
{
    for (char *mark = line; (mark = strchr(mark + 1, ';'));) {
        if (isspace((unsigned char)mark[-1])) {
            *mark = '\0';
            return;
        }
    }
}

static const char *unquote(char *value)
{
    char *closing = *value == '"' ? strchr(value + 1, '"') : NULL;
    if (!closing || closing[1]) {
        return value;
    }
    *closing = '\0';
    return value + 1;
}

/* People indent settings and headings too, and those do not continue a value. */
static bool starts_anew(const char *line)
{
    const char *after_word = line + strcspn(line, " \t=");
    return *line == '[' || after_word[strspn(after_word, " \t")] == '=';
}

/* Leaves the entry's value NULL for a blank line, a comment or a heading. */
static bool parse_line(struct ini_state *state, char *line, struct ini_entry *entry,
                       struct error *error)
{
    tidy(line);
    bool indented = isspace((unsigned char)*line);
    line = text_trim(line);
    *entry = (struct ini_entry){state->section, state->key};
    if (!*line || *line == ';' || *line == '#') {
        return true;
    }
    entry->continues = indented && *state->key && !starts_anew(line);
    if (entry->continues) {
        entry->value = unquote(line);
        return true;
    }
    cut_comment(line);
    char *rest = line;
    text_split(&rest, *line == '[' ? "]" : "=:");
    if (!rest) {
        return FAIL(error, "expected 'key = value' or a [heading].");
    }
    if (*line == '[') {
        text_copy(state->section, sizeof state->section, text_trim(line + 1));
        *state->key = '\0';
    } else {
        text_copy(state->key, sizeof state->key, text_trim(line));
        entry->value = unquote(text_trim(rest));
    }
    return true;
}

bool ini_file_read(const char *path, ini_visitor *visit, void *context, struct error *error)
{
    struct text_reader reader;
    struct ini_state state = {0};
    bool ok = text_reader_open(&reader, path, error);
    while (ok && (ok = text_reader_next(&reader, error)) && reader.line) {
        struct ini_entry entry;
        ok = parse_line(&state, reader.line, &entry, error) &&
             (!entry.value || visit(context, &entry, error));
        if (!ok) {
            error_prefix(error, "'%s', line %zu: ", path, reader.number);
        }
    }
    text_reader_close(&reader);
    return ok;
}
