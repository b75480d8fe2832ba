#include "app/cli/arguments.h"

#include <string.h>

#include "app/cli/command.h"
#include "base/number.h"
#include "base/text.h"

static const struct flag *find_flag(const struct command *command, const char *word,
                                    struct error *error)
{
    const char *name = word + strspn(word, "-");
    bool two_dashes = name == word + 2;
    struct near_miss miss = {.typed = name};
    const struct flag *flag;
    for (size_t i = 0; (flag = command_flag_at(command, i)); i++) {
        if (two_dashes && strcmp(flag->name, name) == 0) {
            return flag;
        }
        near_miss_consider(&miss, flag->name);
    }
    if (miss.best) {
        error_set(error, ERROR_USAGE, "Unknown flag '%s'. Did you mean --%s?", word, miss.best);
    } else {
        error_set(error, ERROR_USAGE, "Unknown flag '%s'. 'sotto %s --help' lists the flags.", word,
                  command->name);
    }
    return NULL;
}

static bool check_value(const struct flag *flag, const char *value, struct error *error)
{
    if (flag->type == FLAG_SWITCH) {
        return !value || FAIL_USAGE(error, "--%s takes no value. Give it alone.", flag->name);
    }
    if (!value || !*value) {
        return FAIL_USAGE(error, "--%s needs a value. Give it as --%s %s.", flag->name, flag->name,
                          flag->placeholder);
    }
    if (flag->type == FLAG_TEXT) {
        return true;
    }
    double number;
    int64_t integer;
    bool whole = flag->type == FLAG_INTEGER;
    if (!text_to_number(value, &number) || (whole && !text_to_integer(value, &integer)) ||
        number < flag->lowest || number > flag->highest) {
        return FAIL_USAGE(error, "--%s cannot be '%s'. Give a %snumber from %.15g to %.15g.",
                          flag->name, value, whole ? "whole " : "", flag->lowest, flag->highest);
    }
    return true;
}

/* Takes the flag at words[*at], and its value from after "=" or from the next word. */
static bool take_flag(struct arguments *arguments, const struct command *command, char **words,
                      size_t word_count, size_t *at, struct error *error)
{
    char *value = words[*at];
    const char *word = text_split(&value, "=");
    const struct flag *flag = find_flag(command, word, error);
    if (!flag) {
        return false;
    }
    if (!value && flag->type != FLAG_SWITCH && *at + 1 < word_count &&
        !text_starts_with(words[*at + 1], "--")) {
        value = words[++*at];
    }
    if (arguments->given_count == GIVEN_FLAGS_MAX) {
        return FAIL_USAGE(error, "Too many flags. Give at most %d.", GIVEN_FLAGS_MAX);
    }
    arguments->given[arguments->given_count++] = (struct given_flag){flag, value};
    return check_value(flag, value, error);
}

static bool check_operands(const struct arguments *arguments, const struct command *command,
                           struct error *error)
{
    if (arguments->operand_count < command->fewest_operands) {
        return FAIL_USAGE(error, "'sotto %s' needs %s. For example: %s", command->name,
                          command->operands, command->example);
    }
    if (arguments->operand_count > command->most_operands) {
        return FAIL_USAGE(error, "Unexpected '%s'. 'sotto %s --help' shows the usage.",
                          arguments->operands[command->most_operands], command->name);
    }
    return true;
}

bool arguments_parse(struct arguments *arguments, const struct command *command, char **words,
                     size_t word_count, struct error *error)
{
    *arguments = (struct arguments){.operands = words};
    bool flags_ended = false;
    for (size_t at = 0; at < word_count; at++) {
        char *word = words[at];
        if (flags_ended || word[0] != '-' || word[1] == '\0') {
            words[arguments->operand_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            flags_ended = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            arguments->wants_help = true;
            return true;
        } else if (!take_flag(arguments, command, words, word_count, &at, error)) {
            return false;
        }
    }
    return check_operands(arguments, command, error);
}

static const struct given_flag *find_given(const struct arguments *arguments, const char *name)
{
    for (size_t i = arguments->given_count; i-- > 0;) {
        if (strcmp(arguments->given[i].flag->name, name) == 0) {
            return &arguments->given[i];
        }
    }
    return NULL;
}

bool arguments_has(const struct arguments *arguments, const char *name)
{
    return find_given(arguments, name) != NULL;
}

const char *arguments_text(const struct arguments *arguments, const char *name,
                           const char *fallback)
{
    const struct given_flag *given = find_given(arguments, name);
    return given ? given->value : fallback;
}

int64_t arguments_integer(const struct arguments *arguments, const char *name, int64_t fallback)
{
    int64_t integer;
    return text_to_integer(arguments_text(arguments, name, ""), &integer) ? integer : fallback;
}

double arguments_number(const struct arguments *arguments, const char *name, double fallback)
{
    double number;
    return text_to_number(arguments_text(arguments, name, ""), &number) ? number : fallback;
}
