/* Immediate-mode input: each frame draws every control, and sees at most one click or key. */
#pragma once

#include <SDL_events.h>
#include <stdio.h>

#include "app/window/widgets/canvas.h"
#include "app/window/widgets/fonts.h"
#include "base/tick.h"

enum { FOCUS_STOPS_MAX = 512 };

typedef uint64_t ui_id; /* 0 is no control */

struct ui_input {
    struct point mouse;
    bool held; /* the left button */
    /* The rest last for one frame. */
    bool pressed, released, double_click;
    double wheel; /* notches, up positive */
    SDL_Keycode key;
    int modifiers; /* KMOD_CTRL and KMOD_SHIFT, whichever side was held */
    char typed[SDL_TEXTINPUTEVENT_TEXT_SIZE];
};

struct ui {
    struct canvas canvas;
    struct fonts *fonts;
    struct ui_input input;
    bool inert; /* what is being drawn lies under a dialog, and gets no input */

    ui_id focus, grabbed;
    bool focus_shown; /* only once the keyboard has moved it */
    bool typing;      /* the focus was in a text field in the last frame */
    bool typing_now;
    size_t caret; /* bytes into that field */
    ui_id stops[FOCUS_STOPS_MAX];
    size_t stop_count;

    tick_t redraw_at; /* INT64_MAX while idle */
    FILE *transcript; /* if set, gets "x<TAB>y<TAB>text" in pixels for each text drawn */
};

/* How the user is treating a control in this frame. */
struct touch {
    bool hovered, focused;
    bool grabbed;   /* the button went down on it, and is still down or just came up */
    bool clicked;   /* by the mouse */
    bool activated; /* by the mouse, or by Space or Enter while it has the focus */
};

/* True if the event is a click or a key, which needs a frame to itself. */
bool ui_take_event(struct ui *ui, const SDL_Event *event, double points_a_window_unit);

void ui_begin(struct ui *ui);
void ui_end(struct ui *ui);
void ui_redraw_in(struct ui *ui, tick_t delay);

/* `name` must be unique on the screen. Tab visits controls in the order of these calls. */
struct touch ui_touch(struct ui *ui, const char *name, struct rect rect);
void ui_focus(struct ui *ui, const char *name);
void ui_show_focus(struct ui *ui, struct touch touch, struct rect rect);

bool ui_hovers(const struct ui *ui, struct rect rect);

/* Each uses up its input, so ask for the most specific first. Plain characters are not keys while
 * a text field has the focus. */
bool ui_key(struct ui *ui, SDL_Keycode key);
bool ui_chord(struct ui *ui, int modifiers, SDL_Keycode key);
bool ui_character(struct ui *ui, char character);
double ui_wheel(struct ui *ui, struct rect rect);
