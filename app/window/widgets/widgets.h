/* What screens are built from: text (text.c), panels that take no input (panels.c), and controls
 * (controls.c, field.c and list.c). */
#pragma once

#include "app/window/widgets/ui.h"

double ui_text_width(struct ui *ui, struct type type, const char *text);

/* One line, midway down the rectangle, cut with an ellipsis if it is too wide. */
void ui_text(struct ui *ui, struct rect rect, struct type type, enum align align, const char *text);

/* Wraps at spaces and line breaks, and cuts the lines used off the top of `area`. Text that does
 * not fit ends in an ellipsis. */
void ui_paragraph(struct ui *ui, struct rect *area, struct type type, enum align align,
                  const char *text);
double ui_paragraph_height(struct ui *ui, double width, struct type type, const char *text);

/* Formatted text that lasts for the next 15 calls. For the window's thread only. */
const char *phrase(const char *format, ...) PRINTF_LIKE(1, 2);

/* Such as "45 s", "12 min" or "1 h 5 min". */
const char *phrase_duration(double seconds);

enum tone { TONE_NEUTRAL, TONE_GOOD, TONE_WARNING, TONE_DANGER };

/* Cuts a title and a line about it off the top. Returns the room beside them, for buttons. */
struct rect ui_page_heading(struct ui *ui, struct rect *page, const char *title, const char *about);

/* Returns the room inside. `heading` may be NULL. */
struct rect ui_card(struct ui *ui, struct rect rect, const char *heading);

/* Cuts a caption and a control's row off the top, and returns the row. */
struct rect ui_form_row(struct ui *ui, struct rect *area, const char *caption);

/* Cuts a tinted message, with an icon, off the top. `title` may be NULL. */
void ui_notice(struct ui *ui, struct rect *area, enum tone tone, const char *title,
               const char *text);
double ui_notice_height(struct ui *ui, double width, const char *title, const char *text);

void ui_status_icon(struct ui *ui, struct point centre, enum tone tone);

/* Draws at the left of `row`, and cuts it off. */
void ui_badge(struct ui *ui, struct rect *row, enum tone tone, const char *text);
double ui_badge_width(struct ui *ui, const char *text);

/* Values under their captions, in equal columns; FIGURE_HEIGHT tall. */
enum { FIGURE_HEIGHT = 44 };
struct figure_text {
    const char *caption, *value;
    bool worrying;
};
void ui_figures(struct ui *ui, struct rect row, const struct figure_text *figures, int count);

void ui_progress_bar(struct ui *ui, struct rect rect, double fraction);

/* In the middle of an empty area: what is missing, and what to do. Returns a row under it. */
struct rect ui_empty_state(struct ui *ui, struct rect area, const char *title, const char *text);

/* Dims the window and opens a box for a title, text and `extra` height. Returns the room under the
 * text, whose last row is for buttons. Draw what lies beneath with `ui->inert` set. */
struct rect ui_dialog(struct ui *ui, const char *title, const char *text, double extra);

/* Each control works by mouse and by keyboard, and returns true when the user has pressed it or
 * changed its value. */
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

/* A scrolling list with one selected row:
 *     ui_list_begin(...);
 *     for (struct list_row row; ui_list_next(ui, &list, &row);) { draw row.index in row.rect }
 * The arrows, Page Up, Page Down, Home and End move the selection when the list has the focus, or,
 * with `takes_keys`, when no other control does. */
struct list {
    int selected;
    double scroll; /* points */
    bool takes_keys;
    /* What happened in this frame. */
    bool moved;  /* the selection changed */
    bool opened; /* by a double click, or by Enter or Space */
    bool clicked;

    /* Private. */
    struct rect rect;
    double row_height;
    int count, next, shown_selection;
};

struct list_row {
    int index;
    struct rect rect;
    bool selected;
};

void ui_list_begin(struct ui *ui, struct list *list, struct rect rect, const char *name, int count,
                   double row_height);
bool ui_list_next(struct ui *ui, struct list *list, struct list_row *row);

/* Scrolls content that is taller than `*rect` with the wheel and a bar, which it cuts off the
 * right. */
void ui_scrollbar(struct ui *ui, struct rect *rect, const char *name, double content_height,
                  double *scroll);
