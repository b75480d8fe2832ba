#include "base/os/aligned_memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/memory.h"

enum { HUGE_PAGE = 2 << 20 };

void *allocate_aligned(size_t count, size_t size, size_t alignment, struct error *error)
{
    void *memory;
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) ||
        posix_memalign(&memory, alignment, MAX(bytes, 1)) != 0) {
        error_out_of_memory(error);
        return NULL;
    }
    return memory;
}

void *allocate_large(size_t count, size_t size, struct error *error)
{
    if (size == 0 || count > SIZE_MAX / 2 / size || count * size < HUGE_PAGE * 3 / 4) {
        return allocate(count, size, error);
    }
    /* A last huge page is taken whole only if it is nearly filled, since all of it is cleared. */
    size_t huge = (count * size + HUGE_PAGE / 4) / HUGE_PAGE * HUGE_PAGE;
    void *memory = allocate_aligned(MAX(huge, count * size), 1, HUGE_PAGE, error);
    if (!memory) {
        return NULL;
    }
    /* Only advice: all works without it. The rest is mapped in one call, not a page at a time. */
    madvise(memory, huge, MADV_HUGEPAGE);
#ifdef MADV_POPULATE_WRITE
    madvise((char *)memory + huge, count * size - MIN(huge, count * size), MADV_POPULATE_WRITE);
#endif
    return memory;
}

void memory_touch(void *memory, size_t size)
{
    explicit_bzero(memory, size);
}
