/* The parts of a page that take no input: headings, cards, notices, figures and bars. */
#pragma once

#include "app/window/widgets/icons.h"
#include "app/window/widgets/text.h"

enum tone { TONE_NEUTRAL, TONE_GOOD, TONE_WARNING, TONE_DANGER };

colour_t tone_colour(enum tone tone);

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

/* A value under its caption; FIGURE_HEIGHT tall. */
enum { FIGURE_HEIGHT = 44 };
void ui_figure(struct ui *ui, struct rect rect, const char *caption, const char *value,
               enum tone tone);

void ui_progress_bar(struct ui *ui, struct rect rect, double fraction);

/* In the middle of an empty area: what is missing, and what to do. Returns a row under it. */
struct rect ui_empty_state(struct ui *ui, struct rect area, const char *title, const char *text);

/* Dims the window and opens a box for a title, text and `extra` height. Returns the room under the
 * text, whose last row is for buttons. Draw what lies beneath with `ui->inert` set. */
struct rect ui_dialog(struct ui *ui, const char *title, const char *text, double extra);
