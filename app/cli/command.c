#include "app/cli/command.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "report/plain_text.h"

enum { LONGEST_NAME = 63, MOST_EDITS = 2 };

/* Levenshtein distance, a row at a time. */
static size_t edit_distance(const char *typed, const char *name)
{
    size_t length = text_length_within(name, LONGEST_NAME);
    size_t row[LONGEST_NAME + 1] = {0};
    for (size_t j = 0; j <= length; j++) {
        row[j] = j;
    }
    for (; *typed; typed++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (*typed != name[j - 1]);
            diagonal = row[j];
            row[j] = MIN(replaced, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

void near_miss_consider(struct near_miss *miss, const char *candidate)
{
    size_t length = strlen(miss->typed);
    bool shortened = length >= 3 && text_starts_with(candidate, miss->typed);
    size_t distance = shortened ? 1 : edit_distance(miss->typed, candidate);
    if (distance <= MOST_EDITS && distance < length && (!miss->best || distance < miss->distance)) {
        miss->best = candidate;
        miss->distance = distance;
    }
}

#define COMMAND(name) extern const struct command name##_command;
#include "command_list.inc"
#undef COMMAND

static const struct command *const commands[] = {
#define COMMAND(name) &name##_command,
#include "command_list.inc"
#undef COMMAND
    NULL,
};

const struct flag json_flags[] = {
    {"json", FLAG_SWITCH, NULL, "print one JSON object, and nothing else, on standard output"},
    {0},
};

const struct command *command_at(size_t index)
{
    return index < COUNT_OF(commands) ? commands[index] : NULL;
}

const struct flag *command_flag_at(const struct command *command, size_t index)
{
    for (size_t list = 0; list < FLAG_LISTS_MAX && command->flags[list]; list++) {
        for (const struct flag *flag = command->flags[list]; flag->name; flag++) {
            if (index-- == 0) {
                return flag;
            }
        }
    }
    return NULL;
}

const struct command *command_find(const char *name, struct error *error)
{
    struct near_miss miss = {.typed = name};
    near_miss_consider(&miss, "--help");
    near_miss_consider(&miss, "--version");
    for (const struct command *const *command = commands; *command; command++) {
        if (strcmp((*command)->name, name) == 0) {
            return *command;
        }
        near_miss_consider(&miss, (*command)->name);
    }
    if (miss.best) {
        error_set(error, ERROR_USAGE, "Unknown command '%s'. Did you mean '%s'?", name, miss.best);
    } else {
        error_set(error, ERROR_USAGE, "Unknown command '%s'. 'sotto --help' lists them.", name);
    }
    return NULL;
}

void command_print_overview(void)
{
    printf("Sotto records imagined-speech EEG, reviews the trials and trains a classifier.\n\n"
           "Usage: sotto              open the window\n"
           "       sotto COMMAND ...\n\nCommands:\n");
    for (const struct command *const *command = commands; *command; command++) {
        printf("  %-10s %s\n", (*command)->name, (*command)->summary);
    }
    printf("\n'sotto COMMAND --help' describes one; 'sotto --version' gives the version.\n");
}

void command_print_help(const struct command *command)
{
    printf("%s.\n\nUsage: sotto %s%s%s [FLAGS]\n\nFlags:\n", command->summary, command->name,
           command->operands ? " " : "", command->operands ? command->operands : "");
    const struct flag *flag;
    for (size_t i = 0; (flag = command_flag_at(command, i)); i++) {
        char name[64];
        char lead[80];
        snprintf(name, sizeof name, "--%s %s", flag->name,
                 flag->placeholder ? flag->placeholder : "");
        snprintf(lead, sizeof lead, "  %-24s ", name);
        print_wrapped(lead, flag->help);
    }
    printf("\nExample: %s\n", command->example);
}
