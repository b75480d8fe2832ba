/* A paradigm: what is shown, in which phases and how often. It holds no pointers, so it copies. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "base/platform.h"
#include "eeg/phase.h"

enum {
    PARADIGM_FORMAT = 1,
    PROMPTS_MAX = 128,
    PHASES_MAX = 8,
    RUNS_MAX = 1000,
    ROUNDS_MAX = 1000,
    LABEL_SIZE = 104,
};

enum modality { MODALITY_IMAGINED, MODALITY_INNER, MODALITY_COUNT };

enum display {
    DISPLAY_BLANK,
    DISPLAY_SYMBOL, /* the prompt's */
    DISPLAY_TEXT,   /* the phase's own, the same for every prompt */
    DISPLAY_FIXATION,
    DISPLAY_MARK, /* steps across the screen, one position a beat */
    DISPLAY_COUNT,
};

struct prompt {
    char label[LABEL_SIZE];
    char symbol[LABEL_SIZE];
};

struct phase_plan {
    enum phase phase;
    double seconds;
    enum display display;
    char text[LABEL_SIZE];
    bool sound; /* the prompt's sound plays on each beat */
    int beats;  /* equal parts of the phase */
};

struct paradigm {
    char title[128];
    char description[512];
    char instructions[MODALITY_COUNT][2048];
    /* The folder of LABEL.wav files: beside the paradigm's file, or among Sotto's own sounds. */
    char sounds[PATH_SIZE];
    double baseline; /* seconds at the start of each run */
    int run_rounds[RUNS_MAX];
    size_t run_count;
    struct prompt prompts[PROMPTS_MAX];
    size_t prompt_count;
    struct phase_plan phases[PHASES_MAX];
    size_t phase_count;
};

const char *modality_name(enum modality modality);
bool modality_from_name(const char *name, enum modality *modality, struct error *error);
const char *display_name(enum display display);

/* The position of the prompt with this label, or -1. */
int paradigm_find_prompt(const struct paradigm *paradigm, const char *label);

/* Keeps the prompts in "A,B", given by label or symbol. */
bool paradigm_keep_prompts(struct paradigm *paradigm, const char *labels, struct error *error);

/* Fills the runs in order with this many rounds (1 to ROUNDS_MAX), adding runs if needed. */
void paradigm_set_rounds(struct paradigm *paradigm, int rounds);

int paradigm_rounds(const struct paradigm *paradigm);
double paradigm_trial_seconds(const struct paradigm *paradigm);

/* Breaks aside. */
double paradigm_seconds(const struct paradigm *paradigm);
