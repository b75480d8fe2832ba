#include "app/window/preferences.h"

#include <stdlib.h>
#include <string.h>

#include "app/window/app.h"
#include "base/os/files.h"
#include "base/os/process.h"
#include "base/text.h"
#include "device/epoc/dongles.h"

enum { PREFERENCES_FORMAT = 1, LARGEST_WINDOW = 16384 };

void recall_text(json_t *object, const char *key, char *value, size_t size)
{
    const char *text = json_string_value(json_object_get(object, key));
    if (text && strlen(text) < size) {
        text_copy(value, size, text);
    }
}

void recall_integer(json_t *object, const char *key, int lowest, int highest, int *value)
{
    json_t *json = json_object_get(object, key);
    json_int_t integer = json_integer_value(json);
    *value =
        json_is_integer(json) && integer >= lowest && integer <= highest ? (int)integer : *value;
}

void recall_switch(json_t *object, const char *key, bool *value)
{
    json_t *json = json_object_get(object, key);
    *value = json_is_boolean(json) ? json_is_true(json) : *value;
}

static bool find_file(char path[PATH_SIZE], struct error *error)
{
    char folder[PATH_SIZE];
    return user_settings_folder(folder) && path_format(path, error, "%s/settings.json", folder);
}

/* Yesterday's simulator must not stand in for a headset that is plugged in today. */
static void recall_source(struct source_form *form, json_t *json)
{
    struct dongle_list list;
    const struct dongle *dongle;
    recall_integer(json, "source", 0, SOURCE_CHOICES - 1, &form->choice);
    recall_text(json, "other_source", form->other, sizeof form->other);
    if (source_form_is_generated(form)) {
        dongle_list_scan(&list);
        if (dongle_list_choose(&list, "", &dongle, &(struct error){0}) != STREAM_NO_DONGLE) {
            form->choice = SOURCE_DONGLE;
        }
    }
}

void preferences_recall(struct app *app)
{
    char path[PATH_SIZE];
    struct error error;
    app->remembers = find_file(path, &error);
    if (!app->remembers || !path_exists(path)) {
        return;
    }
    json_t *json =
        json_open(path, PREFERENCES_FORMAT, "Delete it to have settings kept again.", &error);
    if (!json) {
        fprintf(stderr, "Warning: %s\n", error.message);
        app->remembers = false;
        return;
    }
    recall_integer(json, "width", 1, LARGEST_WINDOW, &app->window_width);
    recall_integer(json, "height", 1, LARGEST_WINDOW, &app->window_height);
    char out[PATH_SIZE] = "";
    recall_text(json, "out", out, sizeof out);
    if (path_is_absolute(out) && path_is_folder(out)) {
        text_copy(app->out, sizeof app->out, out);
    }
    recall_source(&app->source, json);
    int displays = 0;
    recall_integer(json, "displays", 1, 64, &displays);
    if (displays == SDL_GetNumVideoDisplays()) {
        recall_switch(json, "participant_window", &app->stage.wanted);
    }
    for (enum screen_id id = 0; id < SCREEN_COUNT; id++) {
        if (screens[id]->recall) {
            screens[id]->recall(app, app->screen_states[id],
                                json_object_get(json, screens[id]->name));
        }
    }
    json_decref(json);
}

/* The usual folder stays relative, so that each project has its own. */
static json_t *out_json(const struct app *app)
{
    char full[PATH_SIZE];
    return json_text(strcmp(app->out, DEFAULT_OUT) != 0 && path_resolve(app->out, full) ? full
                                                                                        : "");
}

void preferences_keep(struct app *app)
{
    char path[PATH_SIZE];
    char folder[PATH_SIZE];
    struct error error;
    if (!app->remembers || !find_file(path, &error)) {
        return;
    }
    if (app->window.handle && !app->window.full_screen) {
        SDL_GetWindowSize(app->window.handle, &app->window_width, &app->window_height);
    }
    json_t *json =
        json_pack("{si si si so si so si sb}", "format", PREFERENCES_FORMAT, "width",
                  app->window_width, "height", app->window_height, "out", out_json(app), "source",
                  app->source.choice, "other_source", json_text(app->source.other), "displays",
                  SDL_GetNumVideoDisplays(), "participant_window", app->stage.wanted);
    for (enum screen_id id = 0; id < SCREEN_COUNT; id++) {
        if (screens[id]->keep) {
            json = json_extended(json, screens[id]->name,
                                 screens[id]->keep(app, app->screen_states[id]));
        }
    }
    path_folder(folder, path);
    bool ok = folder_create(folder, &error);
    if (!ok) {
        json_decref(json);
    }
    if (!ok || !json_save(json, path, &error)) {
        fprintf(stderr, "Warning: the settings were not kept. %s\n", error.message);
        app->remembers = false;
    }
}
