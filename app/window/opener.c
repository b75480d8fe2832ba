#include "app/window/opener.h"

#include <string.h>

#include "base/text.h"
#include "session/model_file.h"

static bool load(void *context, struct progress *progress, struct error *error)
{
    return workspace_load(((struct opener *)context)->workspace, progress, error);
}

static void adopt(void *context)
{
    struct opener *opener = context;
    workspace_adopt(opener->workspace);
    opener->then.call(opener->then.context);
}

static bool draw_rate_dialog(struct ui *ui, void *context)
{
    struct opener *opener = context;
    struct rect area = ui_dialog(ui, "What is the sample rate?",
                                 "This file does not say how many samples it has a second. An EPOC "
                                 "records at 128 or 256 Hz.",
                                 0);
    double rate;
    ui_field(ui, cut_left(&area, 140), "rate", "Rate in Hz", opener->rate_text,
             sizeof opener->rate_text);
    bool valid = text_to_number(opener->rate_text, &rate) && rate >= 1 && rate <= 1e5;
    bool open =
        ui_button_right(ui, &area, "Open at this rate", valid ? BUTTON_PRIMARY : BUTTON_DISABLED);
    if (open) {
        opener->workspace->rate = rate;
        opener_load(opener, opener->then);
    }
    return ui_button_right(ui, &area, "Cancel", BUTTON_PLAIN) || ui_key(ui, SDLK_ESCAPE) || open;
}

static bool ask_for_rate(void *context, const struct error *error)
{
    struct opener *opener = context;
    if (error->kind == ERROR_NEEDS_RATE) {
        dialog_open(opener->background->dialogs, draw_rate_dialog, opener);
        ui_focus(opener->background->ui, "rate");
    }
    return error->kind == ERROR_NEEDS_RATE;
}

void opener_load(struct opener *opener, struct callback then)
{
    const struct string_list *wanted = &opener->workspace->wanted;
    if (wanted->count == 1 && model_file_recognise(wanted->items[0])) {
        opener->open_model(opener->model_context, wanted->items[0]);
    } else if (wanted->count > 0) {
        opener->then = then;
        background_start(opener->background, (struct background_task){"Opening", true, load, opener,
                                                                      adopt, ask_for_rate});
    }
}

bool opener_want(struct opener *opener, const char *path)
{
    struct error error;
    bool ok = string_list_add(&opener->workspace->wanted, &error, "%s", path);
    if (!ok) {
        dialog_show_message(opener->background->dialogs, "Cannot open that", error.message);
    }
    return ok;
}

void opener_open(struct opener *opener, const char *path, struct callback then)
{
    if (!background_is_busy(opener->background)) {
        workspace_want_nothing(opener->workspace);
        opener_want(opener, path);
        opener_load(opener, then);
    }
}

void opener_set_open(struct opener *opener, const char *path, bool open, struct callback then)
{
    const struct string_list *paths = &opener->workspace->paths;
    string_list_destroy(&opener->workspace->wanted);
    bool ok = true;
    for (size_t i = 0; ok && i < paths->count; i++) {
        ok = strcmp(paths->items[i], path) == 0 || opener_want(opener, paths->items[i]);
    }
    if (ok && (!open || opener_want(opener, path))) {
        opener_load(opener, then);
    }
}
