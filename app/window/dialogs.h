/* The one dialog that may lie over a screen: a message, or any that its owner draws. */
#pragma once

#include "app/window/widgets/controls.h"
#include "app/window/widgets/panels.h"

/* Draws with ui_dialog. Returns true to close it. */
typedef bool dialog_draw(struct ui *ui, void *context);

struct dialogs {
    struct ui *ui;
    dialog_draw *draw; /* NULL while none is open */
    void *context;
    const char *title;
    struct error message;
};

void dialog_open(struct dialogs *dialogs, dialog_draw *draw, void *context);
void dialog_close(struct dialogs *dialogs);

/* The text is copied. The title must last. */
void dialog_show_message(struct dialogs *dialogs, const char *title, const char *text);

/* Draws Close in the last row of a dialog. True if it or Esc was pressed. */
bool dialog_close_button(struct ui *ui, struct rect area);
