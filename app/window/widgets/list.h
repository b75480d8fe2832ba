/* A scrolling list with one selected row:
 *     ui_list_begin(...);
 *     for (struct list_row row; ui_list_next(ui, &list, &row);) { draw row.index in row.rect }
 * The arrows, Page Up, Page Down, Home and End move the selection when the list has the focus, or,
 * with `takes_keys`, when no other control does. */
#pragma once

#include "app/window/widgets/ui.h"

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
