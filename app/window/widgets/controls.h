/* Buttons, choices and fields. Each works by mouse and by keyboard, and returns true when the user
 * has pressed it or changed its value. */
#pragma once

#include "app/window/widgets/icons.h"
#include "app/window/widgets/text.h"

enum button_style {
    BUTTON_PLAIN,
    BUTTON_PRIMARY, /* one a screen; Enter presses it */
    BUTTON_QUIET,
    BUTTON_DANGER,
    BUTTON_DISABLED,
};

double ui_button_width(struct ui *ui, const char *label);
bool ui_button(struct ui *ui, struct rect rect, const char *label, enum button_style style);

/* For a label that is on the screen more than once. */
bool ui_named_button(struct ui *ui, struct rect rect, const char *name, const char *label,
                     enum button_style style);

/* Cut a button of the right width, and a gap, off one end of a row. */
bool ui_button_left(struct ui *ui, struct rect *row, const char *label, enum button_style style);
bool ui_button_right(struct ui *ui, struct rect *row, const char *label, enum button_style style);

/* An empty state with the button that leads out of it. */
bool ui_empty_state_button(struct ui *ui, struct rect area, const char *title, const char *text,
                           const char *label, enum button_style style);

bool ui_icon_button(struct ui *ui, struct rect rect, const char *name, enum icon icon,
                    bool enabled);

/* One of a few options, side by side. */
bool ui_choice(struct ui *ui, struct rect rect, const char *name, const char *const *options,
               int count, int *chosen);

/* One of many, stepped through with arrows. `shown` is the chosen one's label. */
bool ui_stepper(struct ui *ui, struct rect rect, const char *name, const char *shown, int lowest,
                int highest, int *value);

/* A chip that is on or off, and a box with a tick and a label. */
bool ui_chip(struct ui *ui, struct rect rect, const char *name, const char *label, bool *on);
bool ui_checkbox(struct ui *ui, struct rect rect, const char *label, bool *on);

/* The box alone, for rows that take their own input. */
void ui_tick_box(struct ui *ui, struct point centre, bool on);

/* Edits a line of UTF-8 text in place. */
bool ui_field(struct ui *ui, struct rect rect, const char *name, const char *placeholder,
              char *text, size_t size);
