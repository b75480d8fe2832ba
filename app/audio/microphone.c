#include "app/audio/microphone.h"

#include <SDL.h>
#include <stdlib.h>

#include "app/audio/sound_system.h"
#include "base/memory.h"
#include "base/os/clock.h"

enum { RING_FRAMES = MICROPHONE_SECONDS * AUDIO_RATE, BUFFER_FRAMES = 512 };

static const float level_decay = 0.95F; /* for each buffer */

static void hear(void *context, Uint8 *stream, int bytes)
{
    struct microphone *microphone = context;
    const float *frames = (const float *)stream;
    microphone->level *= level_decay;
    for (size_t i = 0; i < (size_t)bytes / sizeof *frames; i++) {
        microphone->frames[microphone->count++ % RING_FRAMES] = frames[i];
        microphone->level = fmaxf(microphone->level, fabsf(frames[i]));
    }
    microphone->heard_until = tick_now();
}

bool microphone_open(struct microphone *microphone, const char *name, struct error *error)
{
    if (microphone->device) {
        return true;
    }
    *microphone = (struct microphone){.frames = allocate(RING_FRAMES, sizeof(float), error),
                                      .heard_until = tick_now()};
    if (!microphone->frames) {
        return false;
    }
    const SDL_AudioSpec wanted = {.freq = AUDIO_RATE,
                                  .format = AUDIO_F32SYS,
                                  .channels = 1,
                                  .samples = BUFFER_FRAMES,
                                  .callback = hear,
                                  .userdata = microphone};
    if (sound_system_start()) {
        microphone->device = SDL_OpenAudioDevice(*name ? name : NULL, SDL_TRUE, &wanted, NULL, 0);
    }
    if (!microphone->device) {
        microphone_close(microphone);
        return FAIL(error, "No microphone answers, so no speech will be recorded. Connect one.");
    }
    sound_system_watch(true, name);
    SDL_PauseAudioDevice(microphone->device, 0);
    return true;
}

float microphone_level(struct microphone *microphone)
{
    SDL_LockAudioDevice(microphone->device);
    float level = microphone->level;
    SDL_UnlockAudioDevice(microphone->device);
    return level;
}

tick_t microphone_heard_until(struct microphone *microphone)
{
    SDL_LockAudioDevice(microphone->device);
    tick_t until = microphone->heard_until;
    SDL_UnlockAudioDevice(microphone->device);
    return until;
}

int64_t microphone_frame_at(struct microphone *microphone, tick_t when)
{
    SDL_LockAudioDevice(microphone->device);
    int64_t frame =
        microphone->count + llround(tick_to_seconds(when - microphone->heard_until) * AUDIO_RATE);
    SDL_UnlockAudioDevice(microphone->device);
    return frame;
}

bool microphone_take(struct microphone *microphone, int64_t first, double seconds,
                     struct sound *sound, struct error *error)
{
    sound->length = (size_t)llround(seconds * AUDIO_RATE);
    sound->frames = allocate(sound->length, sizeof(float), error);
    if (!sound->frames) {
        return false;
    }
    SDL_LockAudioDevice(microphone->device);
    int64_t end = MIN(first + (int64_t)sound->length, microphone->count);
    for (int64_t frame = MAX(MAX(first, 0), microphone->count - RING_FRAMES); frame < end;
         frame++) {
        sound->frames[frame - first] = microphone->frames[frame % RING_FRAMES];
    }
    SDL_UnlockAudioDevice(microphone->device);
    return true;
}

void microphone_close(struct microphone *microphone)
{
    if (microphone->device) {
        SDL_CloseAudioDevice(microphone->device);
    }
    free(microphone->frames);
    *microphone = (struct microphone){0};
}
