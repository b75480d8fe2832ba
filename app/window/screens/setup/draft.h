/* The Setup screen's choices, which its two cards edit. */
#pragma once

#include "app/window/app.h"

struct draft {
    int tab;
    char participant[PARTICIPANT_SIZE];
    int modality, handedness, proficiency;
    char out[PATH_SIZE];
    bool sync_patch;
    int output_device, input_device; /* from 1; 0 is the default */
    enum tone sound_tone;
    struct error sound_check;

    struct string_list presets;
    int preset;
    char file[PATH_SIZE];
    char loaded[PATH_SIZE];   /* a preset's name, or a full path */
    struct paradigm paradigm; /* as in its file, until draft_paradigm applies the choices below */
    bool chosen[PROMPTS_MAX];
    int rounds;
    bool shuffled;
    char seconds[PHASES_MAX][8];
    double prompt_scroll;
};

/* Each loads a preset or a file, and starts its choices afresh. The second shows a failure. */
bool draft_read(struct draft *draft, const char *name, struct error *error);
void draft_load(struct app *app, struct draft *draft, const char *name);

/* The paradigm as it would run. Returns what is wrong with the choices, or NULL. */
const char *draft_paradigm(const struct draft *draft, struct paradigm *paradigm);

const char *draft_out(const struct draft *draft);

void draft_draw_session(struct app *app, struct draft *draft, struct rect card);
void draft_draw_paradigm(struct app *app, struct draft *draft, struct rect card);

/* The screen's `keep` and `recall`. */
json_t *draft_keep(const struct app *app, const void *state);
void draft_recall(struct app *app, void *state, json_t *json);
