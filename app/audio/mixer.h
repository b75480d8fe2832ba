/* An always-open audio stream into which sounds are mixed at exact frame positions. */
#pragma once

#include "app/audio/sound.h"
#include "base/os/threads.h"
#include "base/tick.h"

enum { VOICES_MAX = 64 };

struct sound_onset {
    const char *label;
    tick_t planned, played; /* on the monotonic clock */
    int64_t frame;
};

struct mixer {
    bool open;
    struct mutex lock; /* guards the rest, which the audio thread shares */
    int64_t frame;     /* the next to be mixed */
    tick_t frame_time; /* when that frame will be heard */
    struct playing {
        const struct sound *sound; /* NULL while free */
        struct sound_onset onset;
    } voices[VOICES_MAX];
    struct sound_onset onsets[VOICES_MAX]; /* begun, and not yet taken; more are dropped */
    size_t onset_count;
};

/* `name` is a device's, or "" for the default. Takes a zeroed or open mixer. If it fails, the other
 * calls still work, in silence. */
bool mixer_open(struct mixer *mixer, const char *name, struct error *error);

/* Plays a sound `count` times, the first at `start` or as soon after as it can. The sound and the
 * label must last until it has played or the mixer is silenced. */
void mixer_play(struct mixer *mixer, const struct sound *sound, const char *label, tick_t start,
                int count, double interval_seconds);

/* Of an open mixer, on the monotonic clock. It falls behind if the device stops taking sound. */
tick_t mixer_played_until(struct mixer *mixer);

bool mixer_take_onset(struct mixer *mixer, struct sound_onset *onset);
void mixer_silence(struct mixer *mixer);
void mixer_close(struct mixer *mixer);
