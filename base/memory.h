/* Checked allocation. Release everything here with free(). */
#pragma once

#include <stddef.h>

#include "base/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

/* A zeroed array, or NULL with the error set. A count of 0 still gives a pointer. */
void *allocate(size_t count, size_t size, struct error *error);

/* Makes room for `needed` items in the array whose address is `array_address`, growing
 * geometrically. New items are not zeroed. On failure the array is unchanged. */
bool reserve(void *array_address, size_t *capacity, size_t needed, size_t size,
             struct error *error);

#define RESERVE(array, capacity, needed, error)                                                    \
    reserve(&(array), &(capacity), needed, sizeof *(array), error)

void error_out_of_memory(struct error *error);
