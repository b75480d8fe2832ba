/* A screen is one file or folder here and one row in screen.c. */
#pragma once

#include <stddef.h>

#include "app/window/widgets/geometry.h"
#include "base/json.h"

struct app;

/* Those before SCREEN_STEPS are in the step bar. */
enum screen_id {
    SCREEN_HOME,
    SCREEN_SETUP,
    SCREEN_HEADSET,
    SCREEN_RUN,
    SCREEN_REVIEW,
    SCREEN_TRAIN,
    SCREEN_LIVE,
    SCREEN_STEPS,
    SCREEN_BROWSER = SCREEN_STEPS,
    SCREEN_VOICE,
    SCREEN_CALIBRATE,
    SCREEN_COUNT,
};

struct key_help {
    const char *keys, *action;
};

struct screen {
    const char *name;
    size_t state_size;           /* of its own struct, which starts zeroed and lasts */
    const struct key_help *keys; /* ends with a zeroed row */
    void (*draw)(struct app *app, void *state, struct rect page);
    /* Optional. */
    void (*enter)(struct app *app, void *state);
    void (*destroy)(void *state);
    /* What it remembers between starts. `json` may be NULL, or anything that a user could type. */
    json_t *(*keep)(const struct app *app, const void *state);
    void (*recall)(struct app *app, void *state, json_t *json);
    bool fills_page; /* it paints its own background, so that no pixel need be painted twice */
};

extern const struct screen *const screens[SCREEN_COUNT];
