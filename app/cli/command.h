/* A command is one file, commands/NAME.c, that defines `const struct command NAME_command`. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

struct arguments;

enum flag_type { FLAG_SWITCH, FLAG_TEXT, FLAG_INTEGER, FLAG_NUMBER };

/* Lists of flags end with a zeroed row. */
struct flag {
    const char *name; /* without the dashes */
    enum flag_type type;
    const char *placeholder; /* stands for the value in the help */
    const char *help;
    double lowest, highest; /* for integers and numbers */
};

enum { FLAG_LISTS_MAX = 8 };

#define ANY_NUMBER SIZE_MAX

struct command {
    const char *name;
    const char *summary;  /* one line, with no full stop */
    const char *operands; /* as the help shows them, such as "PATH..." */
    size_t fewest_operands, most_operands;
    const char *example;
    const struct flag *flags[FLAG_LISTS_MAX];
    bool (*run)(const struct arguments *arguments, struct error *error);
};

/* The list that holds --json, for every command that ends by itself. */
extern const struct flag json_flags[];

/* The commands, and a command's flags, from 0; NULL past the end. */
const struct command *command_at(size_t index);
const struct flag *command_flag_at(const struct command *command, size_t index);

/* NULL, with a usage error, if there is no such command. */
const struct command *command_find(const char *name, struct error *error);

void command_print_overview(void);
void command_print_help(const struct command *command);

/* The command or flag that a mistyped word was probably meant to be. Offer it each candidate. */
struct near_miss {
    const char *typed;
    const char *best; /* NULL until a candidate is close enough */
    size_t distance;
};

void near_miss_consider(struct near_miss *miss, const char *candidate);
