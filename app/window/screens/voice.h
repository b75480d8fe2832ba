/* The screen that records the participant's own voice for each prompt, one after another. */
#pragma once

#include "app/window/media.h"
#include "app/window/session_flow.h"
#include "app/window/widgets/list.h"

struct voice_screen {
    struct navigation *navigation;
    struct dialogs *dialogs;
    struct media *media;

    struct paradigm paradigm;
    char folder[PATH_SIZE];
    struct callback saved;
    bool recorded[PROMPTS_MAX];
    struct list list;
    tick_t take_start; /* or 0 */
    int64_t take_frame;
    enum tone tone;
    struct error outcome;
};

extern const struct screen voice_screen;

/* Shows the screen, or else why it cannot record. `saved` is called after each good take. */
void voice_screen_open(struct voice_screen *screen, const struct paradigm *paradigm,
                       const char *out, const char *participant, struct callback saved);
