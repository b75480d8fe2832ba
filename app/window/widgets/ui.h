/* Immediate-mode input: each frame draws every control, and sees at most one click or key.
 *
 * Clicks and keys wait in a queue. The next is handed out only after a frame in which nothing
 * changed, so it always meets the screen that the ones before it have made, however fast they come.
 */
#pragma once

#include <SDL_events.h>

#include "app/window/widgets/fonts.h"
#include "app/window/widgets/transcript.h"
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
    tick_t time; /* of its arrival; 0 in a frame with no click, key or wheel */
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
    struct transcript transcript;

    /* Set in a frame to put its input off, unless a control uses it. Later keys wait behind it. */
    bool puts_off;
    tick_t last_input;
    size_t input_count; /* clicks and keys so far */

    /* Private. */
    struct ui_input pointer; /* the mouse as of the last event */
    struct ui_input *queue;  /* those that were put off come first */
    size_t queued, queue_capacity, put_off;
    bool settled, pointer_used;
    bool page_pressed; /* the mouse has been pressed since ui_new_page */
};

/* How the user is treating a control in this frame. */
struct touch {
    bool hovered, focused;
    bool grabbed;   /* the button went down on it, and is still down or just came up */
    bool clicked;   /* by the mouse */
    bool activated; /* by the mouse, or by Space or Enter while it has the focus */
};

/* Takes a zeroed ui. Destroy it even after a failure. */
bool ui_init(struct ui *ui, struct error *error);
void ui_destroy(struct ui *ui);

bool ui_take_event(struct ui *ui, const SDL_Event *event, double points_a_window_unit,
                   struct error *error);

/* Whether some input is waiting for a frame. */
bool ui_has_input(const struct ui *ui);

/* Hands out the input that was put off after all, or else forgets it. */
void ui_resume_input(struct ui *ui, bool keep);

void ui_begin(struct ui *ui);
void ui_end(struct ui *ui);
void ui_redraw_in(struct ui *ui, tick_t delay);

/* The controls have changed, so they must be drawn before any more input is handed out. */
void ui_invalidate(struct ui *ui);

/* The same when another screen or dialog comes up. Waiting clicks, and the second half of a double
 * click, were aimed at the old one, so they press nothing. Keys are kept, to allow typing ahead. */
void ui_new_page(struct ui *ui);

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
