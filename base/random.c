#include "base/random.h"

#include <math.h>

#include "base/os/libc.h"

static uint64_t mix(uint64_t value)
{
    value = (value ^ (value >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    value = (value ^ (value >> 27)) * UINT64_C(0x94D049BB133111EB);
    return value ^ (value >> 31);
}

struct random random_seeded(uint64_t seed, uint64_t stream)
{
    return (struct random){.state = mix(mix(seed + 1) + stream)};
}

uint64_t random_bits(struct random *random)
{
    random->state += UINT64_C(0x9E3779B97F4A7C15);
    return mix(random->state);
}

size_t random_below(struct random *random, size_t bound)
{
    /* The modulo bias is under bound / 2^64. */
    return (size_t)(random_bits(random) % bound);
}

double random_uniform(struct random *random)
{
    return (double)(random_bits(random) >> 11) * 0x1p-53;
}

double random_normal(struct random *random)
{
    double radius = sqrt(-2 * log(1 - random_uniform(random)));
    return radius * cos(2 * M_PI * random_uniform(random));
}

void random_shuffle(struct random *random, void *items, size_t count, size_t size)
{
    unsigned char *bytes = items;
    for (size_t left = count; left > 1; left--) {
        unsigned char *last = bytes + (left - 1) * size;
        unsigned char *chosen = bytes + random_below(random, left) * size;
        for (size_t i = 0; i < size; i++) {
            unsigned char held = last[i];
            last[i] = chosen[i];
            chosen[i] = held;
        }
    }
}
