/* Arrays of megabytes that are about to be filled. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* Not zeroed; release it with free(). Asks for huge pages, since a first write to ordinary ones
 * costs more than decoding what goes into them. At most a quarter of it is padding. */
void *allocate_large(size_t count, size_t size, struct error *error);
