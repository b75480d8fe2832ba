#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void error_out_of_memory(struct error *error)
{
    error_set(error, ERROR_FAILED, "Out of memory. Close other programs, or use fewer files.");
}

void *allocate(size_t count, size_t size, struct error *error)
{
    void *memory = calloc(MAX(count, 1), MAX(size, 1));
    if (!memory) {
        error_out_of_memory(error);
    }
    return memory;
}

bool reserve(void *array_address, size_t *capacity, size_t needed, size_t size, struct error *error)
{
    if (needed <= *capacity) {
        return true;
    }
    size_t grown = MAX(needed, *capacity + *capacity / 2 + 8);
    void *array;
    memcpy(&array, array_address, sizeof array);
    array = grown <= SIZE_MAX / MAX(size, 1) ? realloc(array, grown * size) : NULL;
    if (!array) {
        error_out_of_memory(error);
        return false;
    }
    memcpy(array_address, &array, sizeof array);
    *capacity = grown;
    return true;
}
