/* How an epoch is cut into windows. Their length is fixed, so a longer epoch has more of them. */
#pragma once

#include <stddef.h>

#include "base/error.h"

struct window_scheme {
    double seconds; /* 0: the whole trial */
    double step_seconds;
    bool drops_ends; /* leaves out the first and last, if that leaves any */
};

extern const struct window_scheme whole_trial, shishkin_windows, clayton_windows, cooney_windows;

/* Takes "whole", a study's name, or seconds as "LENGTH" or "LENGTH:STEP". */
bool window_scheme_parse(struct window_scheme *scheme, const char *text, struct error *error);

/* A scheme laid over epochs of one length. */
struct window_layout {
    size_t count;
    size_t length; /* samples */
    size_t skipped;
    size_t last_start;
    double step; /* samples */
};

/* An epoch shorter than one window is a single window. */
struct window_layout window_layout(const struct window_scheme *scheme, size_t samples, double rate);

size_t window_start(const struct window_layout *layout, size_t window);
