/* What displays.c asks the X server, over a connection of its own. Each call is false where SDL
 * does not use X11, or the server cannot say. */
#pragma once

#include "app/window/displays.h"

bool x11_read_displays(struct displays *displays);

bool x11_window_bounds(SDL_Window *window, SDL_Rect *bounds);

/* Whether the window is unmapped, as one on another workspace is. */
bool x11_window_is_unmapped(SDL_Window *window);

/* Whether a window above this one reaches into `area`. */
bool x11_window_is_covered(SDL_Window *window, SDL_Rect area);

void x11_close(void);
