/* Rows to fit on and rows to score, by position. A zeroed struct is empty. */
#pragma once

#include <stddef.h>

struct partition {
    size_t *train, *test; /* one allocation, owned through `train` */
    size_t train_count, test_count;
};
