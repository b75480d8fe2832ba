/* The Setup screen: who is recorded, from which source, and with which paradigm. */
#pragma once

#include "app/window/participant_window.h"
#include "app/window/screens/session_form.h"
#include "app/window/screens/voice.h"

struct setup_screen {
    struct ui *ui;
    struct dialogs *dialogs;
    struct session_form *form;
    struct media *media;
    struct participant_window *participant_window;
    struct voice_screen *voice;

    /* The session card's choices. */
    int tab;
    char participant[PARTICIPANT_SIZE];
    int modality, handedness, proficiency;
    char out[PATH_SIZE];
    bool sync_patch;
    int output_device, input_device; /* from 1; 0 is the default */
    enum tone sound_tone;
    struct error sound_check;

    /* The paradigm card's. */
    struct string_list presets;
    int preset;
    char file[PATH_SIZE];
    char loaded[PATH_SIZE];   /* a preset's name, or a full path */
    struct paradigm paradigm; /* as in its file, but for practice and own voice */
    bool chosen[PROMPTS_MAX];
    int rounds;
    bool shuffled;
    char seconds[PHASES_MAX][8];
    double prompt_scroll;

    /* What the choices come to. It is worked out again only after `changed` is set. */
    bool changed;
    struct paradigm planned;
    const char *problem; /* or NULL */
    char length[96];
};

extern const struct screen setup_screen;

/* Each loads a preset or a file, and starts its choices afresh. The second shows a failure. */
bool setup_read(struct setup_screen *setup, const char *name, struct error *error);
void setup_load(struct setup_screen *setup, const char *name);

const char *setup_out(const struct setup_screen *setup);

void setup_draw_session(struct ui *ui, struct setup_screen *setup, struct rect card);
void setup_draw_paradigm(struct ui *ui, struct setup_screen *setup, struct rect card);
