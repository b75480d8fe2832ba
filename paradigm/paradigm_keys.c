#include "paradigm/paradigm_keys.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

#define TEXT_KEY(type, name) KEY_TEXT, offsetof(type, name), 0, sizeof((type *)NULL)->name
#define GENERAL(name) offsetof(struct paradigm, name)
#define PHASE(name) offsetof(struct phase_plan, name)

static const char *const no_yes[] = {"no", "yes"};
static const char *const time_click[] = {"time", "click"};

const struct paradigm_key general_keys[] = {
    {"title", TEXT_KEY(struct paradigm, title)},
    {"description", TEXT_KEY(struct paradigm, description)},
    {"purpose", KEY_CHOICE, GENERAL(purpose), 0, PURPOSE_COUNT, purpose_names},
    {"order", KEY_CHOICE, GENERAL(order), 0, ORDER_COUNT, order_names},
    {"use", TEXT_KEY(struct paradigm, use)},
    {"practice", KEY_COUNT, GENERAL(practice), 0, PRACTICE_MAX},
    {"baseline", KEY_SECONDS, GENERAL(baseline), 0, 3600},
    {"announce", KEY_SECONDS, GENERAL(announce), 0, 3600},
    {"gap", KEY_SECONDS, GENERAL(gap), 0, 3600},
    {"sounds", TEXT_KEY(struct paradigm, sounds)},
    {"images", TEXT_KEY(struct paradigm, images)},
    {"language", TEXT_KEY(struct paradigm, language)},
    {"own voice", KEY_SWITCH, GENERAL(own_voice), 0, 2, no_yes},
    {0},
};

const struct paradigm_key phase_keys[] = {
    {"seconds", KEY_SECONDS, PHASE(seconds), 0.05, 3600},
    {"jitter", KEY_SECONDS, PHASE(jitter), 0, 3600},
    {"until", KEY_SWITCH, PHASE(until_click), 0, 2, time_click},
    {"show", KEY_CHOICE, PHASE(display), 0, DISPLAY_COUNT, display_names},
    {"text", TEXT_KEY(struct phase_plan, text)},
    {"sound", KEY_SWITCH, PHASE(sound), 0, 2, no_yes},
    {"beats", KEY_COUNT, PHASE(beats), 1, 20},
    {0},
};

bool paradigm_text_read(const struct ini_entry *entry, char *text, size_t size, struct error *error)
{
    text[entry->continues ? strlen(text) : 0] = '\0';
    return text_append(text, size, "%s%s", *text ? " " : "", entry->value) ||
           FAIL(error, "%s is too long. Keep it under %zu bytes.", entry->key, size);
}

int paradigm_word_find(const char *const *words, size_t count, const char *what, const char *text,
                       struct error *error)
{
    char known[256] = "";
    for (size_t i = 0; i < count; i++) {
        if (text_equal_nocase(text, words[i])) {
            return (int)i;
        }
        text_append(known, sizeof known, "%s%s",
                    i == 0          ? ""
                    : i + 1 < count ? ", "
                                    : " or ",
                    words[i]);
    }
    error_set(error, ERROR_FAILED, "%s cannot be '%s'. Give %s.", what, text, known);
    return -1;
}

static bool read_number(const struct paradigm_key *key, const char *text, void *field,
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

static bool read_value(const struct paradigm_key *key, const struct ini_entry *entry, void *field,
                       struct error *error)
{
    if (key->kind == KEY_TEXT) {
        return paradigm_text_read(entry, field, (size_t)key->most, error);
    }
    if (key->kind == KEY_SECONDS || key->kind == KEY_COUNT) {
        return read_number(key, entry->value, field, error);
    }
    int word = paradigm_word_find(key->words, (size_t)key->most, key->name, entry->value, error);
    if (word >= 0 && key->kind == KEY_SWITCH) {
        *(bool *)field = word;
    } else if (word >= 0) {
        *(int *)field = word;
    }
    return word >= 0;
}

bool paradigm_key_read(const struct paradigm_key *keys, const char *others, void *target,
                       const struct ini_entry *entry, struct error *error)
{
    char known[256] = "";
    for (const struct paradigm_key *key = keys; key->name; key++) {
        if (text_equal_nocase(entry->key, key->name)) {
            return read_value(key, entry, (char *)target + key->offset, error);
        }
        text_append(known, sizeof known, "%s%s", *known ? ", " : "", key->name);
    }
    return FAIL(error, "[%s] has no key '%s'. Use one of: %s%s.", entry->section, entry->key,
                others, known);
}

void paradigm_keys_write(const struct paradigm_key *keys, const void *source,
                         struct output_file *file)
{
    for (const struct paradigm_key *key = keys; key->name; key++) {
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
