/* What a trial sounded like, from the paradigm that its session kept. */
#pragma once

#include <SDL_audio.h>

#include "app/audio/sound.h"
#include "eeg/recording.h"
#include "paradigm/paradigm.h"

/* A zeroed struct is ready. */
struct playback {
    const struct recording *recording;
    struct paradigm paradigm; /* the session's own, or else the default */
    bool is_own;
    SDL_AudioDeviceID device;
    struct sound sound;
    size_t played; /* of its frames */
};

/* The beats of a phase in this recording; 0 if its paradigm is not known. */
int playback_beats(struct playback *playback, const struct recording *recording,
                   struct phase phase);

/* Each is false if there is no such file. */
bool playback_find_prompt(struct playback *playback, const struct recording *recording,
                          const char *label, char path[PATH_SIZE]);
bool playback_find_speech(const struct recording *recording, int trial, char path[PATH_SIZE]);

bool playback_play(struct playback *playback, const char *path, struct error *error);
void playback_destroy(struct playback *playback);
