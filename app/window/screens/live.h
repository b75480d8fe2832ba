/* The Live screen: choose a model, and start a session that it decodes. */
#pragma once

#include "analysis/model/model.h"
#include "app/window/screens/browser.h"
#include "app/window/screens/session_form.h"
#include "app/window/symbols.h"

struct live_screen {
    struct navigation *navigation;
    struct dialogs *dialogs;
    struct session_form *form;
    const struct symbols *symbols;
    struct browser_screen *browser;

    struct string_list paths; /* the dataset's models, then any from elsewhere */
    int chosen;
    char model_path[PATH_SIZE]; /* the latest made or chosen, or "" */
    struct model model;
    struct paradigm paradigm;
    struct string_list cautions;
    struct error problem; /* why the model is empty */
    char participant[PARTICIPANT_SIZE];
    int mode, rounds;
};

extern const struct screen live_screen;

/* Each makes this the model that the screen offers. The second also goes there. */
void live_screen_choose_model(struct live_screen *screen, const char *path);
void live_screen_open_model(void *screen, const char *path);
