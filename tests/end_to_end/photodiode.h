/* Watches a pixel of the sync patch in Xvfb's framebuffer, on a thread of its own. */
#pragma once

#include "base/error.h"
#include "base/tick.h"

bool photodiode_start(const char *framebuffer, struct error *error);

/* Whether the pixel was white at a time in the past. */
bool photodiode_was_lit(tick_t when);
