/* Seeded random numbers (SplitMix64) that are the same on every machine. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct random {
    uint64_t state;
};

/* Streams of one seed are independent. Give each parallel job its own, so that results do not
 * depend on the number of threads. */
struct random random_seeded(uint64_t seed, uint64_t stream);

uint64_t random_bits(struct random *random);

/* 0 to bound - 1. */
size_t random_below(struct random *random, size_t bound);

/* In [0, 1). */
double random_uniform(struct random *random);

/* Mean 0, variance 1. */
double random_normal(struct random *random);

void random_shuffle(struct random *random, void *items, size_t count, size_t size);
