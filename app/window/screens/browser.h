/* The file browser. Importers go by content, so it offers every file. */
#pragma once

#include "app/window/opener.h"
#include "app/window/widgets/list.h"
#include "base/os/path.h"

enum browse_purpose { BROWSE_TO_REVIEW, BROWSE_TO_ADD, BROWSE_FOR_MODEL };

struct browser_screen {
    struct navigation *navigation;
    struct dialogs *dialogs;
    struct opener *opener;

    enum browse_purpose purpose;
    char folder[PATH_SIZE];
    char typed[PATH_SIZE];
    struct string_list names; /* folders first */
    size_t folder_count;
    struct list list;
};

extern const struct screen browser_screen;

/* Shows the browser. Cancel returns to the step that called this. */
void browser_open(struct browser_screen *browser, enum browse_purpose purpose);
