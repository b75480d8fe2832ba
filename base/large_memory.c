#include "base/large_memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "base/memory.h"

enum { HUGE_PAGE = 2 << 20 };

void *allocate_large(size_t count, size_t size, struct error *error)
{
    if (size == 0 || count > SIZE_MAX / 2 / size || count * size < HUGE_PAGE * 3 / 4) {
        return allocate(count, size, error);
    }
    /* A last huge page is worth taking whole once a third of it is used. */
    size_t huge = (count * size + HUGE_PAGE * 2 / 3) / HUGE_PAGE * HUGE_PAGE;
    huge -= huge > count * size * 3 / 2 ? HUGE_PAGE : 0;
    void *memory;
    if (posix_memalign(&memory, HUGE_PAGE, MAX(huge, count * size)) != 0) {
        error_out_of_memory(error);
        return NULL;
    }
    madvise(memory, huge, MADV_HUGEPAGE); /* only advice: all works without it */
    return memory;
}
