/* Memory that is placed for the processor's sake. It is not zeroed, and free() releases it. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* `alignment` is a power of two, from 8. */
void *allocate_aligned(size_t count, size_t size, size_t alignment, struct error *error);

/* For arrays of megabytes that are about to be filled. Asks for huge pages,
 * since a first write to ordinary ones costs more than decoding what goes into them. At most a
 * quarter of it is padding. */
void *allocate_large(size_t count, size_t size, struct error *error);

/* Writes zeros that the compiler cannot leave out, so that later writes wait for no page. */
void memory_touch(void *memory, size_t size);
