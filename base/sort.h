/* Puts numbers in order. */
#pragma once

#include <stddef.h>

/* From the lowest. None may be NaN. */
void sort_numbers(double *numbers, size_t count);
