/* The Home screen: start a session, open a file, or pick up an earlier session. */
#pragma once

#include "app/window/screens/browser.h"
#include "app/window/screens/session_form.h"
#include "study/session_index.h"

struct home_screen {
    struct navigation *navigation;
    struct dialogs *dialogs;
    struct background *background;
    struct opener *opener;
    struct session_form *form;
    struct browser_screen *browser;

    struct session_index index;
    struct list list;
    char folder[PATH_SIZE]; /* of the session that the background task resumes */
    struct session *resumed;
};

extern const struct screen home_screen;
