#include "app/window/screens/screen.h"

extern const struct screen home_screen, setup_screen, headset_screen, run_screen, review_screen,
    train_screen, live_screen, browser_screen, voice_screen, calibrate_screen;

const struct screen *const screens[SCREEN_COUNT] = {
    [SCREEN_HOME] = &home_screen,       [SCREEN_SETUP] = &setup_screen,
    [SCREEN_HEADSET] = &headset_screen, [SCREEN_RUN] = &run_screen,
    [SCREEN_REVIEW] = &review_screen,   [SCREEN_TRAIN] = &train_screen,
    [SCREEN_BROWSER] = &browser_screen, [SCREEN_VOICE] = &voice_screen,
    [SCREEN_LIVE] = &live_screen,       [SCREEN_CALIBRATE] = &calibrate_screen,
};
