#include "base/sort.h"

#include <stdlib.h>

static int compare_numbers(const void *first, const void *second)
{
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

void sort_numbers(double *numbers, size_t count)
{
    qsort(numbers, count, sizeof *numbers, compare_numbers);
}

/* qsort passes no context, so each thread keeps its own here. */
static _Thread_local int (*current_compare)(const void *, const void *, void *);
static _Thread_local void *current_context;

static int compare_in_context(const void *a, const void *b)
{
    return current_compare(a, b, current_context);
}

void sort_with_context(void *items, size_t count, size_t size,
                       int (*compare)(const void *a, const void *b, void *context), void *context)
{
    current_compare = compare;
    current_context = context;
    qsort(items, count, size, compare_in_context);
}
