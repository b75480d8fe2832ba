/* A command line, checked against its command's flags, so that reading a value cannot fail. */
#pragma once

#include "app/cli/command.h"

enum { GIVEN_FLAGS_MAX = 64 };

struct arguments {
    bool wants_help;
    char **operands;
    size_t operand_count;
    struct given_flag {
        const struct flag *flag;
        const char *value;
    } given[GIVEN_FLAGS_MAX];
    size_t given_count;
};

/* Moves the operands to the front of `words`, which must outlive the arguments. */
bool arguments_parse(struct arguments *arguments, const struct command *command, char **words,
                     size_t word_count, struct error *error);

bool arguments_has(const struct arguments *arguments, const char *name);

/* The last value given for the flag, or `fallback`. */
const char *arguments_text(const struct arguments *arguments, const char *name,
                           const char *fallback);
int64_t arguments_integer(const struct arguments *arguments, const char *name, int64_t fallback);
double arguments_number(const struct arguments *arguments, const char *name, double fallback);
