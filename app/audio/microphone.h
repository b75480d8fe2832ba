/* An always-open capture stream that remembers its last minutes, so that any stretch of time can be
 * taken from it afterwards. */
#pragma once

#include <SDL_audio.h>

#include "app/audio/sound.h"
#include "base/tick.h"

enum { MICROPHONE_SECONDS = 150 };

struct microphone {
    SDL_AudioDeviceID device; /* 0 while closed. Its lock guards the rest */
    float *frames;            /* a ring */
    int64_t count;            /* ever heard */
    tick_t heard_until;       /* on the monotonic clock */
    float level;              /* the recent peak, 0 to 1 */
};

/* `name` is a device's, or "" for the default. Takes a zeroed or open microphone. */
bool microphone_open(struct microphone *microphone, const char *name, struct error *error);
float microphone_level(struct microphone *microphone);
tick_t microphone_heard_until(struct microphone *microphone);

/* The frame being heard at a recent time, and a stretch of frames. What is not in memory is
 * silence. */
int64_t microphone_frame_at(struct microphone *microphone, tick_t when);
bool microphone_take(struct microphone *microphone, int64_t first, double seconds,
                     struct sound *sound, struct error *error);

void microphone_close(struct microphone *microphone);
