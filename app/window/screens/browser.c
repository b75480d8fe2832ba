/* The file browser. Importers go by content, so it offers every file. */
#include <string.h>

#include "app/window/preferences.h"
#include "app/window/screens/screens.h"
#include "base/os/files.h"
#include "base/os/process.h"
#include "base/text.h"

static bool join(char path[PATH_SIZE], const char *folder, const char *name, struct error *error)
{
    return path_format(path, error, "%s%s%s", folder, text_ends_with(folder, "/") ? "" : "/", name);
}

static bool add_names(struct browser_screen *browser, const struct string_list *names, bool folders,
                      struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < names->count; i++) {
        char path[PATH_SIZE];
        ok = join(path, browser->folder, names->items[i], error) &&
             (path_is_folder(path) != folders ||
              string_list_add(&browser->names, error, "%s", names->items[i]));
    }
    return ok;
}

static void show_folder(struct browser_screen *browser, const char *path)
{
    struct string_list names = {0};
    struct error error;
    char full[PATH_SIZE];
    bool ok = (path_resolve(path, full) || FAIL_ERRNO(&error, "open the folder", path)) &&
              folder_list(full, &names, &error);
    if (ok) {
        text_copy(browser->folder, sizeof browser->folder, full);
        text_copy(browser->typed, sizeof browser->typed, full);
        browser->list = (struct list){.takes_keys = true};
        string_list_destroy(&browser->names);
        ok = add_names(browser, &names, true, &error);
        browser->folder_count = browser->names.count;
        ok = ok && add_names(browser, &names, false, &error);
    }
    if (!ok) {
        dialog_show_message(browser->navigation, "Cannot open that", error.message);
    }
    string_list_destroy(&names);
}

void browser_open(struct browser_screen *browser, enum browse_purpose purpose)
{
    browser->purpose = purpose;
    navigation_go(browser->navigation, SCREEN_BROWSER);
    show_folder(browser, path_is_folder(browser->folder) ? browser->folder : ".");
}

static void destroy(void *state)
{
    string_list_destroy(&((struct browser_screen *)state)->names);
}

static json_t *keep(const void *state)
{
    return json_pack("{so}", "folder", json_text(((const struct browser_screen *)state)->folder));
}

static void recall(void *state, json_t *json)
{
    recall_text(json, "folder", ((struct browser_screen *)state)->folder, PATH_SIZE);
}

static void open_path(struct browser_screen *browser, const char *path)
{
    if (browser->purpose == BROWSE_TO_ADD) {
        opener_set_open(browser->opener, path, true,
                        navigation_to(browser->navigation, browser->navigation->step));
    } else {
        opener_open(browser->opener, path, navigation_to(browser->navigation, SCREEN_REVIEW));
    }
}

/* A path that was typed comes before the selected row. */
static void open_choice(struct browser_screen *browser, bool row_only)
{
    char path[PATH_SIZE];
    struct error error;
    const char *home = user_home_folder();
    bool ok = true;
    if (row_only || strcmp(browser->typed, browser->folder) == 0) {
        if (browser->names.count == 0) {
            return;
        }
        ok = join(path, browser->folder, browser->names.items[browser->list.selected], &error);
    } else if (home && text_starts_with(browser->typed, "~")) {
        ok = path_format(path, &error, "%s%s", home, browser->typed + 1);
    } else {
        ok = join(path, browser->typed[0] == '/' ? "/" : browser->folder,
                  browser->typed + (browser->typed[0] == '/'), &error);
    }
    if (!ok) {
        dialog_show_message(browser->navigation, "Cannot open that", error.message);
    } else if (path_is_folder(path)) {
        show_folder(browser, path);
    } else {
        open_path(browser, path);
    }
}

static void draw_names(struct ui *ui, struct browser_screen *browser, struct rect card)
{
    if (browser->names.count == 0) {
        ui_text(ui, card, TYPE_MUTED, ALIGN_CENTRE, "This folder is empty. Backspace goes up.");
    }
    ui_list_begin(ui, &browser->list, card, "files", (int)browser->names.count, 32);
    for (struct list_row row; ui_list_next(ui, &browser->list, &row);) {
        bool folder = (size_t)row.index < browser->folder_count;
        draw_icon(&ui->canvas, folder ? ICON_FOLDER : ICON_FILE, middle(cut_left(&row.rect, 16)),
                  16, folder ? COLOUR_ACCENT : COLOUR_MUTED);
        cut_left(&row.rect, 12);
        ui_text(ui, row.rect, TYPE_BODY, ALIGN_LEFT, browser->names.items[row.index]);
    }
}

static void draw(struct ui *ui, void *state, struct rect page)
{
    struct browser_screen *browser = state;
    page = centred(page, 840, page.h);
    bool for_model = browser->purpose == BROWSE_FOR_MODEL;
    ui_page_heading(ui, &page, for_model ? "Open a model" : "Open a recording",
                    for_model ? "Choose a .model file that Sotto saved."
                              : "Choose a file, or open a whole folder of them.");
    struct rect top = cut_top(&page, CONTROL_HEIGHT);
    struct rect bottom = cut_bottom(&page, CONTROL_HEIGHT);
    bool up = ui_icon_button(ui, cut_left(&top, top.h), "up", ICON_LEFT,
                             strcmp(browser->folder, "/") != 0);
    cut_left(&top, GAP_SMALL);
    if (ui_chord(ui, KMOD_CTRL, SDLK_l)) {
        ui_focus(ui, "path");
        browser->typed[0] = '\0';
    }
    ui_field(ui, top, "path", "Type a path", browser->typed, sizeof browser->typed);
    draw_names(ui, browser, inset(ui_card(ui, inset(page, 0, 12), NULL), -GAP_SMALL, -GAP_SMALL));
    if (ui_button_right(ui, &bottom, "Open", BUTTON_PRIMARY) || browser->list.opened) {
        open_choice(browser, browser->list.opened);
    }
    if (!for_model && ui_button_right(ui, &bottom, "Open this whole folder", BUTTON_PLAIN)) {
        open_path(browser, browser->folder);
    }
    if (ui_button_left(ui, &bottom, "Cancel", BUTTON_PLAIN) || ui_key(ui, SDLK_ESCAPE)) {
        navigation_go(browser->navigation, browser->navigation->step);
    }
    if (up || ui_key(ui, SDLK_BACKSPACE)) {
        char parent[PATH_SIZE];
        path_folder(parent, browser->folder);
        show_folder(browser, parent);
    }
}

static const struct key_help keys[] = {
    {"Up, Down", "Choose a file"},
    {"Backspace", "Go up a folder"},
    {"Ctrl+L", "Type a path"},
    {"Esc", "Go back"},
    {0},
};

const struct screen browser_screen = {"Open", keys, draw, NULL, destroy, keep, recall};
