#include "analysis/features/windows.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"

const struct window_scheme whole_trial = {0};
const struct window_scheme shishkin_windows = {0.6, 0.6};
const struct window_scheme clayton_windows = {0.5, 0.25};
const struct window_scheme cooney_windows = {0.5, 0.25, .drops_ends = true};

bool window_scheme_parse(struct window_scheme *scheme, const char *text, struct error *error)
{
    static const struct {
        const char *name;
        const struct window_scheme *scheme;
    } table[] = {
        {"whole", &whole_trial},     {"shishkin", &shishkin_windows}, {"clayton", &clayton_windows},
        {"cooney", &cooney_windows}, {"alsaleh", &whole_trial},
    };
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (strcmp(text, table[i].name) == 0) {
            *scheme = *table[i].scheme;
            return true;
        }
    }
    char length[64];
    bool fits = text_copy(length, sizeof length, text);
    char *colon = strchr(length, ':');
    if (colon) {
        *colon = '\0';
    }
    *scheme = whole_trial;
    return (fits && text_to_number(length, &scheme->seconds) && scheme->seconds > 0 &&
            text_to_number(colon ? colon + 1 : length, &scheme->step_seconds) &&
            scheme->step_seconds > 0) ||
           FAIL_USAGE(error,
                      "There are no windows called '%s'. Give whole, shishkin, clayton, cooney, "
                      "alsaleh, or seconds as LENGTH or LENGTH:STEP.",
                      text);
}

struct window_layout window_layout(const struct window_scheme *scheme, size_t samples, double rate)
{
    double length = MAX(scheme->seconds * rate, 1);
    if (scheme->seconds == 0 || length >= (double)samples) {
        return (struct window_layout){.count = 1, .length = samples};
    }
    struct window_layout layout = {.length = (size_t)llround(length)};
    layout.step = CLAMP(scheme->step_seconds * rate, 1, (double)samples);
    layout.last_start = samples - layout.length;
    /* The half sample allows for an epoch whose own length was rounded down. */
    layout.count = 1 + (size_t)(((double)samples + 0.5 - length) / layout.step);
    if (scheme->drops_ends && layout.count > 2) {
        layout.skipped = 1;
        layout.count -= 2;
    }
    return layout;
}

size_t window_start(const struct window_layout *layout, size_t window)
{
    size_t start = (size_t)llround((double)(window + layout->skipped) * layout->step);
    return MIN(start, layout->last_start);
}
