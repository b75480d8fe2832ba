#include "storage/sequence.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "storage/import_limits.h"
#include "storage/table/table.h"

static const char code_prefix[] = "OVTK_StimulationId_Label_";
static const char *const phones[] = {"p",  "t", "k", "f",  "s",      "sh",    "v",    "z",
                                     "zh", "m", "n", "ng", "fleece", "goose", "trap", "thought"};

/* NULL unless the text is the code of a phone. */
static const char *phone_of(const char *text)
{
    int64_t number;
    bool is_code = text_starts_nocase(text, code_prefix) &&
                   text_to_hexadecimal(text + strlen(code_prefix), &number);
    return is_code && number >= 1 && number <= (int64_t)COUNT_OF(phones) ? phones[number - 1]
                                                                         : NULL;
}

struct sequence {
    struct string_list *labels;
    size_t codes;
    size_t plain_line; /* the first that is no code */
};

static bool take_line(struct sequence *sequence, const struct text_reader *reader,
                      struct error *error)
{
    char *cursor = text_trim(reader->line);
    if (*cursor == '#' || text_starts_with(cursor, "```") || text_starts_with(cursor, "sep=")) {
        return true;
    }
    /* A code says what it is, so other cells, such as an index, may lie around it. */
    char *code = text_find_nocase(cursor, code_prefix);
    if (code && !text_find_nocase(code + 1, code_prefix)) {
        cursor = code;
        code[strcspn(code, ",;\t\"")] = '\0';
    }
    const char *found = strpbrk(*cursor == '"' ? strrchr(cursor, '"') : cursor, ",;\t");
    char *label = table_cell(&cursor, (char)(found ? *found : ','));
    if (cursor && cursor[strspn(cursor, ",;\t \"")]) {
        return FAIL(error, "Line %zu of '%s' has several cells. Give one label a line.",
                    reader->number, reader->name);
    }
    if (!*label) {
        return true;
    }
    if (sequence->labels->count == EVENTS_MAX) {
        return FAIL(error, TOO_MANY_EVENTS, EVENTS_MAX);
    }
    const char *phone = phone_of(label);
    sequence->codes += phone != NULL;
    if (!phone && sequence->plain_line == 0) {
        sequence->plain_line = reader->number;
    }

    return string_list_add(sequence->labels, error, "%s", phone ? phone : label);
}

bool sequence_read(const char *path, struct string_list *labels, struct string_list *warnings,
                   struct error *error)
{
    struct sequence sequence = {labels};
    struct text_reader reader;
    bool ok = text_reader_open(&reader, path, error);
    while (ok && (ok = text_reader_next(&reader, error)) && reader.line) {
        ok = take_line(&sequence, &reader, error);
    }
    ok = ok && text_reader_warn(&reader, warnings, error);
    text_reader_close(&reader);
    /* A title among the codes would shift every label by one trial. */
    if (ok && sequence.codes > 0 && sequence.plain_line > 0) {
        return FAIL(error,
                    "Line %zu of '%s' is not one of %s01 to _10, as its other lines are. "
                    "Correct or remove it.",
                    sequence.plain_line, path, code_prefix);
    }
    return ok &&
           (labels->count > 0 || FAIL(error, "'%s' has no labels. Give one label a line.", path));
}
