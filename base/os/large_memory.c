#include "base/os/large_memory.h"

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
    /* A last huge page is taken whole only if it is nearly filled, since all of it is cleared. */
    size_t huge = (count * size + HUGE_PAGE / 4) / HUGE_PAGE * HUGE_PAGE;
    void *memory;
    if (posix_memalign(&memory, HUGE_PAGE, MAX(huge, count * size)) != 0) {
        error_out_of_memory(error);
        return NULL;
    }
    /* Only advice: all works without it. The rest is mapped in one call, not a page at a time. */
    madvise(memory, huge, MADV_HUGEPAGE);
#ifdef MADV_POPULATE_WRITE
    madvise((char *)memory + huge, count * size - MIN(huge, count * size), MADV_POPULATE_WRITE);
#endif
    return memory;
}
