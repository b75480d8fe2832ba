/* Asks the system not to sleep. Where it cannot be asked, or refuses, nothing happens. The hold
 * ends with the process, even one that is killed. */
#pragma once

#include <stdbool.h>

/* A zeroed struct holds nothing. */
struct sleep_hold {
    bool is_held;
    int descriptor;
};

/* `why` is shown to a user who asks for sleep. Returns `is_held`. */
bool sleep_hold_take(struct sleep_hold *hold, const char *why);
void sleep_hold_release(struct sleep_hold *hold);
