/* A session being recorded: its device, its sounds, and the state that it is in. It draws
 * nothing, so the screens and --unattended drive the same steps. */
#pragma once

#include "analysis/preprocessing/alpha_check.h"
#include "app/audio/mixer.h"
#include "app/audio/speech_recorder.h"
#include "app/window/cue_set.h"
#include "session/estimator.h"
#include "session/live.h"

enum acquisition_state {
    ACQUISITION_CLOSED,
    ACQUISITION_FITTING,  /* the headset is being checked */
    ACQUISITION_BRIEFING, /* the participant reads the instructions */
    ACQUISITION_RUNNING,
    ACQUISITION_SAVING,
    ACQUISITION_REPORT, /* a break, or the end */
};

struct acquisition {
    /* Set before opening. The last two hold for that acquisition only. */
    char output_device[AUDIO_NAME_SIZE], input_device[AUDIO_NAME_SIZE]; /* "" for the default */
    bool unattended;
    struct progress *progress; /* or NULL; is told the share of the trials that is recorded */
    bool stays_windowed;       /* the participant's view does not take the whole screen */
    double speed;              /* 1 is true pace; any other needs a generated source */

    enum acquisition_state state;
    struct session *session;
    struct device *device;
    struct run run;
    bool contact_overridden;    /* for the coming run */
    struct run_summary summary; /* of the last run */
    bool failed;                /* the last run did, or unattended, the acquisition */
    struct error failure;
    bool stopped_early;

    /* What a live session, a calibration and a finished alpha check find. */
    struct live live;
    struct estimator estimator;
    struct alpha_check rig;
    bool rig_checked; /* not to be read while saving */

    struct cue_set cues; /* its warnings include a missing sound device or microphone */
    struct mixer mixer;
    struct microphone microphone;
    struct sound tried_sound;

    /* Private. */
    tick_t waiting_since;
    bool resumed;
    struct speech_recorder speech;
    struct job saving;
};

/* Connects the source in the session's settings and loads its sounds. Takes over the session, also
 * on failure. */
bool acquisition_open(struct acquisition *acquisition, struct session *session, struct fonts *fonts,
                      struct error *error);

/* Call often, and after every cue. Moves on whatever needs no person. */
void acquisition_update(struct acquisition *acquisition);

/* Whether the disk has room, and any model suits the stream. */
bool acquisition_check_ready(struct acquisition *acquisition, struct error *error);

bool acquisition_start_run(struct acquisition *acquisition, struct error *error);

/* True if cues are stamped as planned and not shown one by one: nobody is following them. */
bool acquisition_steps_time(const struct acquisition *acquisition);

/* Whether this acquisition has recorded every trial of its session. */
bool acquisition_ran_to_plan(const struct acquisition *acquisition);

/* True while closing would cut a run or its saving short. */
bool acquisition_is_busy(const struct acquisition *acquisition);

/* Finishes any run's files first. */
void acquisition_close(struct acquisition *acquisition);

/* Plays a prompt's sound once, outside any run. */
bool acquisition_try_sound(struct acquisition *acquisition, const struct paradigm *paradigm,
                           const struct prompt *prompt, const char *voices, struct error *error);
