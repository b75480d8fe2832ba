/* A stable sort of positions by value. Trees sort every column in every fold, where qsort takes
 * twice as long: over ten seconds more on a study of 21 people (tests/bench/bench_twins.py). */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct ranked {
    double value;
    uint32_t position;
};

/* Sorts `count` items, smallest first. `items` must have room for twice as many; the result lies
 * in whichever half is returned. */
const struct ranked *ranking_sort(struct ranked *items, size_t count);

/* The same, but only the first `wanted` of the result are meaningful. */
const struct ranked *ranking_smallest(struct ranked *items, size_t count, size_t wanted);
