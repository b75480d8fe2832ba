#include "app/window/dialogs.h"

#include "base/text.h"

void dialog_open(struct dialogs *dialogs, dialog_draw *draw, void *context)
{
    dialogs->draw = draw;
    dialogs->context = context;
    ui_invalidate(dialogs->ui);
    ui_focus(dialogs->ui, NULL);
}

void dialog_close(struct dialogs *dialogs)
{
    dialogs->draw = NULL;
    ui_invalidate(dialogs->ui);
}

bool dialog_close_button(struct ui *ui, struct rect area)
{
    struct rect row = cut_bottom(&area, CONTROL_HEIGHT);
    return ui_button_right(ui, &row, "Close", BUTTON_PRIMARY) || ui_key(ui, SDLK_ESCAPE);
}

static bool draw_message(struct ui *ui, void *context)
{
    const struct dialogs *dialogs = context;
    return dialog_close_button(ui, ui_dialog(ui, dialogs->title, dialogs->message.message, 0));
}

void dialog_show_message(struct dialogs *dialogs, const char *title, const char *text)
{
    dialogs->title = title;
    text_copy(dialogs->message.message, sizeof dialogs->message.message, text);
    dialog_open(dialogs, draw_message, dialogs);
}
