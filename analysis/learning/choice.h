/* What a stage's own search chose inside its training rows. */
#pragma once

#include <stddef.h>

enum { CHOICE_SETTINGS_SIZE = 192 };

struct sweep_choice {
    size_t tried, diverged;              /* none are tried where there was no search */
    char settings[CHOICE_SETTINGS_SIZE]; /* as --set takes them */
    size_t pass;                         /* whose weights were kept, from 1 */
    double loss;                         /* by which it was chosen */
};
