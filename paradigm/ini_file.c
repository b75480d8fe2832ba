#include "paradigm/ini_file.h"

#include <ctype.h>
#include <ini.h>
#include <string.h>

#include "base/text.h"
#include "base/text_reader.h"

struct reading {
    struct text_reader reader;
    const char *path;
    const char *rest; /* of a line too long for inih's buffer */
    bool continues;
    bool awaits_entry; /* the last line given to inih should have made one */
    ini_visitor *visit;
    void *context;
    struct error *error;
    bool failed;
};

static void fail_here(struct reading *reading)
{
    error_prefix(reading->error, "'%s', line %zu: ", reading->path, reading->reader.number);
    reading->failed = true;
}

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

/* Steps past blanks and comments. An indented line continues a value unless it has the form of a
 * setting or a heading, since people indent those too. */
static bool fetch_line(struct reading *reading)
{
    struct text_reader *reader = &reading->reader;
    while (!(reading->failed = !text_reader_next(reader, reading->error)) && reader->line) {
        tidy(reader->line);
        bool indented = isspace((unsigned char)reader->line[0]);
        const char *line = text_trim(reader->line);
        if (*line && *line != ';' && *line != '#') {
            const char *after_word = line + strcspn(line, " \t=");
            reading->continues =
                indented && *line != '[' && after_word[strspn(after_word, " \t")] != '=';
            reading->rest = line;
            return true;
        }
    }
    return false;
}

/* The length of the part that fits, ending at a space where there is one. */
static size_t piece_length(const char *text, size_t room)
{
    size_t length = strlen(text);
    const char *space = NULL;
    for (size_t i = 0; length > room && i < room; i++) {
        space = text[i] == ' ' ? text + i : space;
    }
    if (length > room) {
        length = space ? (size_t)(space - text) : room;
    }
    while (length > 1 && ((unsigned char)text[length] & 0xC0) == 0x80) {
        length--;
    }
    return length;
}

static char *next_piece(char *buffer, int size, void *stream)
{
    struct reading *reading = stream;
    if (reading->awaits_entry && !reading->failed) {
        error_set(reading->error, ERROR_FAILED, "expected 'key = value' or a [heading].");
        fail_here(reading);
    }
    reading->continues = true;
    if (reading->failed || (!*reading->rest && !fetch_line(reading))) {
        return NULL;
    }
    size_t length = piece_length(reading->rest, (size_t)size - 4);
    snprintf(buffer, (size_t)size, "%s%.*s\n", reading->continues ? " " : "", (int)length,
             reading->rest);
    reading->awaits_entry = buffer[0] != '[' || !strchr(buffer, ']');
    reading->rest += length + strspn(reading->rest + length, " ");
    if (*reading->rest == ';' || strstr(buffer, " ;")) {
        reading->rest = "";
    }
    return buffer;
}

static int take_entry(void *user, const char *section, const char *key, const char *value)
{
    struct reading *reading = user;
    struct ini_entry entry = {section, key, value, reading->continues};
    char unquoted[INI_MAX_LINE];
    size_t length = strlen(value);
    if (length >= 2 && value[0] == '"' && strchr(value + 1, '"') == value + length - 1) {
        snprintf(unquoted, sizeof unquoted, "%.*s", (int)length - 2, value + 1);
        entry.value = unquoted;
    }
    reading->awaits_entry = false;
    if (!reading->visit(reading->context, &entry, reading->error)) {
        fail_here(reading);
    }
    return 1;
}

bool ini_file_read(const char *path, ini_visitor *visit, void *context, struct error *error)
{
    struct reading reading = {
        .path = path, .rest = "", .visit = visit, .context = context, .error = error};
    bool ok = text_reader_open(&reading.reader, path, error);
    if (ok) {
        int result = ini_parse_stream(next_piece, &reading, take_entry, &reading);
        ok = !reading.failed &&
             (result == 0 || FAIL(error, "'%s' is not an INI file. Copy a preset to start.", path));
    }
    text_reader_close(&reading.reader);
    return ok;
}
