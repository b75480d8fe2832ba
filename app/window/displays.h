/* The desktop's displays as they are now, and whether a window on them can be seen. SDL 2 lists
 * X11's displays once, at its start, and knows nothing of one window covering another, so there
 * the X server is asked. Elsewhere SDL's word is taken. For the main thread. */
#pragma once

#include <SDL.h>
#include <stdbool.h>

enum { DISPLAYS_MAX = 16 };

/* Mirrored displays are listed each by itself, with bounds that overlap. */
struct displays {
    struct monitor {
        SDL_Rect bounds;
        double refresh_hz; /* 0 if unknown */
    } list[DISPLAYS_MAX];
    int count;
};

enum visibility { WINDOW_SEEN, WINDOW_HIDDEN, WINDOW_COVERED };

void displays_read(struct displays *displays);
bool displays_are_equal(const struct displays *a, const struct displays *b);

/* The display that has the middle of the window, or NULL. */
const struct monitor *displays_find(const struct displays *displays, SDL_Window *window);

/* One that shows no part of what `taken` shows, or NULL. A NULL `taken` is the first display. */
const struct monitor *displays_find_spare(const struct displays *displays,
                                          const struct monitor *taken);

/* Only the middle of the window counts, since the cues are there. */
enum visibility displays_visibility(const struct displays *displays, SDL_Window *window);

/* Lets go of the X server. */
void displays_close(void);
