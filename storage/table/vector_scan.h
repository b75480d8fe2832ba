/* The fastest path: neighbouring cells of short plain numbers, each converted in one vector. */
#pragma once

#include <stddef.h>

/* Stores up to `count` cells in `values`, and returns how many. It stops at the
 * first that is anything but [-]digits[mark digits] in 15 bytes, and does none on a processor
 * without SSE4.1. The text must be padded as a line is. After the last cell, `*cursor` is NULL. */
size_t vector_scan(char **cursor, char separator, char mark, float *values, size_t count);
