/* An SDL window that shows a canvas, and presents each frame when told to. */
#pragma once

#include <SDL.h>

#include "app/window/widgets/canvas.h"
#include "base/tick.h"

enum video_kind {
    VIDEO_ABSENT,    /* none was found, so SDL fell back to an invisible driver */
    VIDEO_INVISIBLE, /* SDL_VIDEODRIVER asked for one */
    VIDEO_VISIBLE,
};

struct window {
    SDL_Window *handle;
    SDL_Renderer *renderer; /* NULL without a graphics card: the window's surface is used */
    SDL_Texture *texture;
    double desktop_scale;
    double points_a_unit; /* converts the positions in mouse events */
    bool full_screen;
    bool vsync; /* a frame waits for the display's next refresh */
};

/* Starts SDL's video. SDL_Quit ends it. */
bool video_start(enum video_kind *kind, struct error *error);

bool window_open(struct window *window, const char *title, int display, struct error *error);
/* Within its display and its own limits. A size of 0 changes nothing. */
void window_resize(struct window *window, int width, int height);

void window_close(struct window *window);

/* Gives the canvas the window's size and scale. */
bool window_fit(struct window *window, struct canvas *canvas, struct error *error);

/* Two steps, so that a cue can be made ready early and shown on time. window_present returns once
 * the system has taken the frame. With vsync the display shows it at a later refresh, and SDL
 * cannot say which. */
bool window_load(struct window *window, const struct canvas *canvas, struct error *error);
void window_present(struct window *window);

/* Presents the canvas several times, so that any queue of frames fills, and times that. A desktop
 * may hold a window that it thinks unseen to one frame a second. */
bool window_keeps_time(struct window *window, const struct canvas *canvas);

/* Makes it fill the display that has these bounds. */
void window_fill(struct window *window, SDL_Rect bounds);
void window_set_full_screen(struct window *window, bool full_screen);

/* Everything is drawn this many times larger in a window of this size, in points. */
double window_enlargement(double width, double height);
