#include "storage/sequence.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "storage/cell.h"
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

static bool relabel(struct recording *recording, char *const *labels, struct error *error)
{
    size_t replaced = 0;
    int last = NO_TRIAL;
    for (size_t i = 0; i < recording->event_count; i++) {
        struct event *event = &recording->events[i];
        if (event->trial == NO_TRIAL) {
            continue;
        }
        char *label = cell_label(labels[event->trial], error);
        if (!label) {
            return false;
        }
        replaced += event->trial != last && *event->label && strcmp(event->label, label) != 0;
        last = event->trial;
        free((char *)event->label);
        event->label = label;
    }
    return replaced == 0 ||
           string_list_add(&recording->warnings, error,
                           "The sequence replaces the file's own label on %zu trial%s.", replaced,
                           plural(replaced));
}

static bool check_length(struct recording *recording, const char *path, size_t labels,
                         struct error *error)
{
    size_t trials = recording_trial_count(recording);
    if (trials == 0 || trials > labels) {
        return FAIL(error,
                    "'%s' has %zu label%s, but '%s' has %zu trial%s. Give the sequence that "
                    "was played in that recording.",
                    path, labels, plural(labels), recording->path, trials, plural(trials));
    }
    return trials == labels ||
           string_list_add(&recording->warnings, error,
                           "The sequence has %zu labels for %zu trial%s. The first are used, which "
                           "is right only if the run stopped early.",
                           labels, trials, plural(trials));
}

bool label_by_sequence(struct dataset *dataset, const char *path, struct error *error)
{
    struct string_list labels = {0};
    bool ok = sequence_read(path, &labels, &dataset->recordings[0].warnings, error);
    size_t total = 0;
    for (size_t r = 0; r < dataset->count; r++) {
        total += recording_trial_count(&dataset->recordings[r]);
    }
    for (size_t r = 0, at = 0; ok && r < dataset->count; r++) {
        struct recording *recording = &dataset->recordings[r];
        ok = (total == labels.count || check_length(recording, path, labels.count, error)) &&
             relabel(recording, labels.items + at, error);
        at += total == labels.count ? recording_trial_count(recording) : 0;
    }
    string_list_destroy(&labels);
    return ok;
}
