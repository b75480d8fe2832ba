/* Sorting of numbers, and of anything with a comparison that needs a context. */
#pragma once

#include <stddef.h>

/* From the lowest. None may be NaN. */
void sort_numbers(double *numbers, size_t count);

/* As qsort, with a context for `compare`, which must not sort. Equal items end in any order. */
void sort_with_context(void *items, size_t count, size_t size,
                       int (*compare)(const void *a, const void *b, void *context), void *context);
