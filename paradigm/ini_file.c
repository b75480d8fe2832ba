#include "paradigm/ini_file.h"

#include <ctype.h>
#include <string.h>

#include "base/number.h"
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

bool ini_text_read(const struct ini_entry *entry, char *text, size_t size, struct error *error)
{
    text[entry->continues ? strlen(text) : 0] = '\0';
    return text_append(text, size, "%s%s", *text ? " " : "", entry->value) ||
           FAIL(error, "%s is too long. Keep it under %zu bytes.", entry->key, size);
}

int ini_word_find(const char *const *words, size_t count, const char *what, const char *text,
                  struct error *error)
{
    char known[256] = "";
    for (size_t i = 0; i < count; i++) {
        if (text_equal_nocase(text, words[i])) {
            return (int)i;
        }
        const char *joint = i + 1 < count ? ", " : " or ";
        text_append(known, sizeof known, "%s%s", i ? joint : "", words[i]);
    }
    error_set(error, ERROR_FAILED, "%s cannot be '%s'. Give %s.", what, text, known);
    return -1;
}

static bool read_number(const struct ini_key *key, const char *text, void *field,
                        struct error *error)
{
    bool whole = key->kind == KEY_COUNT;
    const char *comma = strchr(text, ',');
    bool could_be_thousands = comma && strlen(comma) == strlen(",000");
    double number;
    if (could_be_thousands || !text_to_decimal(text, &number) || number < key->least ||
        number > key->most || (whole && number != (int)number)) {
        return FAIL(error, "%s cannot be '%s'. Give %s from %g to %g.", key->name, text,
                    whole ? "a whole number" : "seconds, such as 1.5,", key->least, key->most);
    }
    if (whole) {
        *(int *)field = (int)number;
    } else {
        *(double *)field = number;
    }
    return true;
}

static bool read_value(const struct ini_key *key, const struct ini_entry *entry, void *field,
                       struct error *error)
{
    if (key->kind == KEY_TEXT) {
        return ini_text_read(entry, field, (size_t)key->most, error);
    }
    if (key->kind == KEY_SECONDS || key->kind == KEY_COUNT) {
        return read_number(key, entry->value, field, error);
    }
    int word = ini_word_find(key->words, (size_t)key->most, key->name, entry->value, error);
    if (word >= 0 && key->kind == KEY_SWITCH) {
        *(bool *)field = word;
    } else if (word >= 0) {
        *(int *)field = word;
    }
    return word >= 0;
}

bool ini_key_read(const struct ini_key *keys, const char *others, void *target,
                  const struct ini_entry *entry, struct error *error)
{
    char known[256] = "";
    for (const struct ini_key *key = keys; key->name; key++) {
        if (text_equal_nocase(entry->key, key->name)) {
            return read_value(key, entry, (char *)target + key->offset, error);
        }
        text_append(known, sizeof known, "%s%s", *known ? ", " : "", key->name);
    }
    return FAIL(error, "[%s] has no key '%s'. Use one of: %s%s.", entry->section, entry->key,
                others, known);
}

void ini_keys_write(const struct ini_key *keys, const void *source, struct output_file *file)
{
    for (const struct ini_key *key = keys; key->name; key++) {
        const void *field = (const char *)source + key->offset;
        if (key->kind == KEY_SECONDS) {
            output_file_print(file, "%s = %.15g\n", key->name, *(const double *)field);
        } else if (key->kind == KEY_COUNT) {
            output_file_print(file, "%s = %d\n", key->name, *(const int *)field);
        } else if (key->kind != KEY_TEXT) {
            int word = key->kind == KEY_SWITCH ? *(const bool *)field : *(const int *)field;
            output_file_print(file, "%s = %s\n", key->name, key->words[word]);
        } else if (*(const char *)field) {
            output_file_print(file, "%s = %s\n", key->name, (const char *)field);
        }
    }
}
