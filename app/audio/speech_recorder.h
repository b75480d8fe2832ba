/* Saves what the microphone heard in each `speak` phase, from its onset on, without holding up a
 * cue. */
#pragma once

#include "app/audio/microphone.h"
#include "base/job.h"
#include "session/run.h"

/* A zeroed recorder is idle, and so is one that has followed a run to its end. */
struct speech_recorder {
    enum { SPEECH_IDLE, SPEECH_LISTENING, SPEECH_ENDED } state;
    int attempt;
    int64_t first_frame;
    tick_t start, end; /* on the run's clock */
    struct job saving;
    struct sound sound;
    char path[PATH_SIZE];
};

/* Call after every cue, and often between them. With `last`, it finishes all that is under way. */
bool speech_recorder_follow(struct speech_recorder *recorder, struct microphone *microphone,
                            const struct run *run, bool last, struct error *error);
