/* Finds the name that a mistyped word was probably meant to be. */
#pragma once

#include <stddef.h>

struct near_miss {
    const char *typed;
    const char *best; /* NULL until a candidate is close enough */
    size_t distance;
};

void near_miss_consider(struct near_miss *miss, const char *candidate);
