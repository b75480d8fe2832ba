/* A session being recorded: its device, its sounds, and the stage that it has reached. It draws
 * nothing, so the screens and --unattended drive the same steps. */
#pragma once

#include "analysis/signal/alpha_check.h"
#include "app/audio/mixer.h"
#include "app/cue_set.h"
#include "app/estimator.h"
#include "app/speech_recorder.h"
#include "session/live.h"

enum sitting_stage {
    SITTING_CLOSED,
    SITTING_FITTING,  /* the headset is being checked */
    SITTING_BRIEFING, /* the participant reads the instructions */
    SITTING_RUNNING,
    SITTING_SAVING,
    SITTING_REPORT, /* a break, or the end */
};

struct sitting {
    /* Set before opening. The last two hold for that sitting only. */
    char output_device[AUDIO_NAME_SIZE], input_device[AUDIO_NAME_SIZE]; /* "" for the default */
    bool unattended;
    struct progress *progress; /* or NULL; is told the share of the trials that is recorded */
    bool stays_windowed;       /* the participant's view does not take the whole screen */
    double speed;              /* 1 is true pace; any other needs a generated source */

    enum sitting_stage stage;
    struct session *session;
    struct device *device;
    struct run run;
    bool contact_overridden;    /* for the coming run */
    struct run_summary summary; /* of the last run */
    bool failed;                /* the last run did, or unattended, the sitting */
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
    size_t remaining_before; /* trials, when the last run began */
    bool resumed;
    struct speech_recorder speech;
    struct job saving;
};

/* Connects the source in the session's settings and loads its sounds. Takes over the session, also
 * on failure. */
bool sitting_open(struct sitting *sitting, struct session *session, struct fonts *fonts,
                  struct error *error);

/* Call often, and after every cue. Moves on whatever needs no person. */
void sitting_update(struct sitting *sitting);

/* Whether the disk has room, and any model suits the stream. */
bool sitting_check_ready(struct sitting *sitting, struct error *error);

bool sitting_start_run(struct sitting *sitting, struct error *error);

/* True if cues are stamped as planned and not shown one by one: nobody is following them. */
bool sitting_steps_time(const struct sitting *sitting);

/* Whether this sitting has recorded every trial of its session. */
bool sitting_ran_to_plan(const struct sitting *sitting);

/* True while closing would cut a run or its saving short. */
bool sitting_is_busy(const struct sitting *sitting);

/* Finishes any run's files first. */
void sitting_close(struct sitting *sitting);

/* Plays a prompt's sound once, outside any run. */
bool sitting_try_sound(struct sitting *sitting, const struct paradigm *paradigm,
                       const struct prompt *prompt, const char *voices, struct error *error);

/* Checks a source spec, and that it can go at this speed, without opening anything. */
bool sitting_check_source(const char *spec, double speed, struct error *error);

/* The delay to assume for a source: the EPOC's, or none for a replay. */
tick_t sitting_usual_delay(const char *spec);
