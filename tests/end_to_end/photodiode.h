/* What a fake photodiode has seen of the sync patch. photodiode.c writes it from inside Sotto, and
 * the fake dongle reads it, through the file that PHOTODIODE_EDGES names. */
#pragma once

#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/tick.h"

enum { EDGES_MAX = 500 };

struct photodiode {
    atomic_size_t count;
    tick_t edges[EDGES_MAX]; /* to white, to black, to white... as tick_now gives them */
    _Atomic tick_t asleep;   /* the fake dongle adds to this, and fake_sleep.c to the clocks */
};

/* NULL if no file is named, or it cannot be mapped. */
static inline struct photodiode *photodiode_open(void)
{
    const char *path = getenv("PHOTODIODE_EDGES");
    int file = path ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600) : -1;
    if (file < 0 || ftruncate(file, sizeof(struct photodiode)) != 0) {
        return NULL;
    }
    void *shared = mmap(NULL, sizeof(struct photodiode), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_POPULATE, file, 0);
    close(file);
    return shared == MAP_FAILED ? NULL : shared;
}

/* Whether the patch was white at a time in the past. */
static inline bool photodiode_was_lit(const struct photodiode *photodiode, tick_t when)
{
    size_t count = photodiode ? photodiode->count : 0;
    while (count > 0 && photodiode->edges[count - 1] > when) {
        count--;
    }
    return count % 2;
}
