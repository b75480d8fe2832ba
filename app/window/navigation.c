#include "app/window/navigation.h"

#include "base/backup.h"
#include "base/text.h"

void navigation_go(struct navigation *navigation, enum screen_id id)
{
    const struct screen_slot *slot = &navigation->slots[id];
    if (id != navigation->current) {
        ui_new_page(navigation->ui);
    }
    navigation->current = id;
    if (id != SCREEN_BROWSER && id != SCREEN_DOCTOR) {
        navigation->step = id < SCREEN_STEPS ? id : slot->screen->step;
    }
    ui_invalidate(navigation->ui);
    ui_focus(navigation->ui, NULL);
    if (slot->screen->enter) {
        slot->screen->enter(slot->state);
    }
}

static void go_to_slot(void *context)
{
    const struct screen_slot *slot = context;
    navigation_go(slot->navigation, (enum screen_id)(slot - slot->navigation->slots));
}

struct callback navigation_to(struct navigation *navigation, enum screen_id id)
{
    return (struct callback){go_to_slot, &navigation->slots[id]};
}

void navigation_destroy(struct navigation *navigation)
{
    for (enum screen_id id = 0; id < SCREEN_COUNT; id++) {
        if (navigation->slots[id].screen->destroy) {
            navigation->slots[id].screen->destroy(navigation->slots[id].state);
        }
    }
}

void dialog_open(struct navigation *navigation, dialog_draw *draw, void *context)
{
    navigation->dialog.draw = draw;
    navigation->dialog.context = context;
    ui_new_page(navigation->ui);
    ui_focus(navigation->ui, NULL);
}

void dialog_close(struct navigation *navigation)
{
    navigation->dialog.draw = NULL;
    ui_new_page(navigation->ui);
}

bool dialog_close_button(struct ui *ui, struct rect area)
{
    struct rect row = cut_bottom(&area, CONTROL_HEIGHT);
    return ui_button_right(ui, &row, "Close", BUTTON_PRIMARY) || ui_key(ui, SDLK_ESCAPE);
}

static bool draw_message(struct ui *ui, void *context)
{
    const struct dialog *dialog = context;
    return dialog_close_button(ui, ui_dialog(ui, dialog->title, dialog->message.message, 0));
}

void dialog_show_message(struct navigation *navigation, const char *title, const char *text)
{
    navigation->dialog.title = title;
    error_set(&navigation->dialog.message, ERROR_FAILED, "%s", text);
    dialog_open(navigation, draw_message, &navigation->dialog);
}

void dialog_show_backups(struct navigation *navigation)
{
    char news[512] = "";
    backup_append_news(news, sizeof news);
    if (*news) {
        dialog_show_message(navigation, "A file was kept as a backup", text_trim(news));
    }
}
