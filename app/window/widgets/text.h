/* Lines and paragraphs of text. */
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
