/* Shared between long work and whoever waits for it. Thread-safe; a zeroed struct is ready. */
#pragma once

#include <stdatomic.h>

#include "base/error.h"
#include "base/learning_curves.h"

struct progress {
    _Atomic double fraction;   /* 0 to 1 */
    const char *_Atomic stage; /* a string literal such as "Shuffling labels", or NULL */
    atomic_bool cancel_requested;
    _Atomic double overall; /* above 0 where the work knows its share done over all its stages */
    struct learning_curves curves;
};

/* Both accept NULL for work that nobody watches. */
void progress_report(struct progress *progress, const char *stage, double fraction);

/* False, with an ERROR_CANCELLED error, once the user has cancelled. */
bool progress_continue(struct progress *progress, struct error *error);
