/* The window's side of an acquisition: the cues' sounds and images, the speakers, and the
 * microphone that records speech. Setup and Review use the devices too. */
#pragma once

#include "app/audio/mixer.h"
#include "app/audio/speech_recorder.h"
#include "app/window/cue_set.h"
#include "app/window/widgets/ui.h"
#include "session/acquisition.h"

struct media {
    struct ui *ui;                                                      /* for its fonts */
    char output_device[AUDIO_NAME_SIZE], input_device[AUDIO_NAME_SIZE]; /* "" for the default */
    struct cue_set cues;
    struct mixer mixer;
    struct microphone microphone;
    struct sound tried_sound;
    struct speech_recorder speech;

    /* Private. A device that a session began with must last through it. */
    bool needs_speaker, needs_microphone;
    tick_t speaker_good, microphone_good; /* when each last worked, on the run's clock */
    tick_t next_reopening;
};

/* For `acquisition.front`. */
struct acquisition_front media_front(struct media *media);

/* Gives up waiting for a lost speaker or microphone, in favour of the system's default. */
void media_use_default(struct media *media, bool capture);

/* Plays a prompt's sound once, outside any run. */
bool media_try_sound(struct media *media, const struct paradigm *paradigm,
                     const struct prompt *prompt, const char *voices, struct error *error);

/* The same for a sound file. */
bool media_play_file(struct media *media, const char *path, struct error *error);
