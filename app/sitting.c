#include "app/sitting.h"

#include <SDL_video.h>

#include "base/text.h"
#include "session/live_setup.h"
#include "storage/import.h"

/* How long --unattended waits for a stream: at the start of a run, and after a fault within one. */
static const tick_t first_patience = 10 * TICK_SECOND;
static const tick_t fault_patience = 60 * TICK_SECOND;

/* A decision takes a few milliseconds, and a cue needs its own time to be drawn. */
static const tick_t room_for_decision = 200 * TICK_MILLISECOND;

bool sitting_check_source(const char *spec, double speed, struct error *error)
{
    const struct source_type *type = source_type_find(spec, error);
    return type && (speed == 1 || type->generated ||
                    FAIL_USAGE(error, "A real headset cannot be hurried. Leave out --speed, or use "
                                      "a sim, capture: or replay: source."));
}

tick_t sitting_usual_delay(const char *spec)
{
    return replayed_path(spec) ? 0 : EPOC_DELAY;
}

static bool load_for_replay(const char *path, struct recording *recording, struct error *error)
{
    return import_recording(path, &(struct import_options){0}, recording, error);
}

/* A session can go on without sound, so a missing device is only a warning. */
static bool load_cues(struct sitting *sitting, struct fonts *fonts, struct error *error)
{
    const struct session *session = sitting->session;
    const struct paradigm *paradigm = &session->paradigm;
    struct string_list *warnings = &sitting->cues.warnings;
    bool plays = sitting->speed == 1 && cue_beat_seconds(paradigm) > 0;
    bool listens = sitting->speed == 1 && paradigm_phase(paradigm, PHASE_SPEAK);
    char voices[PATH_SIZE];
    struct error missing;
    return session_voice_folder(voices, session->settings.out, session->settings.participant,
                                error) &&
           (!plays || mixer_open(&sitting->mixer, sitting->output_device, &missing) ||
            string_list_add(warnings, error, "%s", missing.message)) &&
           (!listens || microphone_open(&sitting->microphone, sitting->input_device, &missing) ||
            string_list_add(warnings, error, "%s", missing.message)) &&
           cue_set_load(&sitting->cues, paradigm, voices, fonts, error);
}

bool sitting_try_sound(struct sitting *sitting, const struct paradigm *paradigm,
                       const struct prompt *prompt, const char *voices, struct error *error)
{
    mixer_silence(&sitting->mixer);
    sound_destroy(&sitting->tried_sound);
    if (!cue_sound_load(&sitting->tried_sound, paradigm, prompt, voices, error) ||
        !mixer_open(&sitting->mixer, sitting->output_device, error)) {
        return false;
    }
    mixer_play(&sitting->mixer, &sitting->tried_sound, "", tick_now(), 1, 0);
    return true;
}

static void enter_fitting(struct sitting *sitting)
{
    sitting->stage = SITTING_FITTING;
    sitting->waiting_since = timebase_now(&sitting->device->timebase);
}

/* With nobody watching, time need not run between runs either, and a seed gives the same files. */
static bool is_always_hurried(const struct sitting *sitting)
{
    return sitting->unattended && sitting->speed != 1;
}

bool sitting_open(struct sitting *sitting, struct session *session, struct fonts *fonts,
                  struct error *error)
{
    sitting_close(sitting);
    sitting->session = session;
    sitting->failed = sitting->stopped_early = sitting->contact_overridden = false;
    sitting->summary.samples = 0;
    sitting->resumed = trial_plan_remaining(&session->plan) < session->plan.count;
    const struct source_settings source = {
        .spec = session->settings.source,
        .seed = (uint64_t)(session->settings.seed + session->last_run),
        .load = load_for_replay,
        .loops = session->plan.timed,
    };
    const char *model = session->settings.model;
    sitting->device = device_create(&source, error);
    bool ok = sitting->device && load_cues(sitting, fonts, error) &&
              (!*model || live_open(&sitting->live, model, &sitting->cues.warnings, error));
    if (ok && is_always_hurried(sitting)) {
        timebase_step_to(&sitting->device->timebase, 0);
    }
    if (!ok || !device_start(sitting->device, error)) {
        sitting_close(sitting);
        return false;
    }
    SDL_DisableScreenSaver();
    enter_fitting(sitting);
    return true;
}

bool sitting_check_ready(struct sitting *sitting, struct error *error)
{
    struct stream_format format;
    device_format(sitting->device, &format);
    return session_check_space(sitting->session, &format, error) &&
           live_accepts(&sitting->live, sitting->device, error);
}

bool sitting_start_run(struct sitting *sitting, struct error *error)
{
    if (!sitting_check_ready(sitting, error) ||
        !run_start(&sitting->run, sitting->session, sitting->device, error)) {
        return false;
    }
    live_begin_run(&sitting->live, &sitting->run);
    sitting->stage = SITTING_RUNNING;
    sitting->remaining_before = trial_plan_remaining(&sitting->session->plan);
    sitting->speech = (struct speech_recorder){0};
    sitting->failed = sitting->contact_overridden = false;
    return true;
}

static void give_up(struct sitting *sitting, const struct device_status *status, tick_t patience)
{
    sitting->failed = true;
    error_set(&sitting->failure, ERROR_FAILED, "No valid stream for %.0f s. %s",
              tick_to_seconds(patience),
              *status->problem.message ? status->problem.message : "Check the headset.");
}

static void start_unattended(struct sitting *sitting)
{
    struct timebase *timebase = &sitting->device->timebase;
    struct device_status status;
    if (is_always_hurried(sitting) && !timebase_await_source(timebase)) {
        return;
    }
    device_status(sitting->device, &status);
    tick_t now = timebase_now(timebase);
    if (status.state == STREAM_LIVE) {
        sitting->failed = !sitting_start_run(sitting, &sitting->failure);
    } else if (status.state == STREAM_ENDED) {
        sitting->failed = true;
        sitting->failure = status.problem;
    } else if (now - sitting->waiting_since > first_patience) {
        give_up(sitting, &status, first_patience);
    } else if (is_always_hurried(sitting)) {
        timebase_step_to(timebase, now + TICK_SECOND / 4);
    }
    if (sitting->failed) {
        sitting->stage = SITTING_REPORT;
    }
}

static bool check_rig(struct sitting *sitting, struct error *error)
{
    const struct session *session = sitting->session;
    struct dataset dataset = {0};
    if (!session_is_alpha_check(session) || trial_plan_remaining(&session->plan) > 0) {
        return true;
    }
    bool ok = export_dataset(session->folder, &dataset, error);
    struct error obstacle;
    if (ok && !alpha_check_run(&sitting->rig, &dataset, &obstacle)) {
        text_copy(sitting->rig.sentence, sizeof sitting->rig.sentence, obstacle.message);
    }
    sitting->rig_checked = ok;
    dataset_destroy(&dataset);
    return ok;
}

static bool save(void *context, struct progress *progress, struct error *error)
{
    struct sitting *sitting = context;
    return run_finish(&sitting->run, progress, &sitting->summary, error) &&
           check_rig(sitting, error);
}

/* A failed write of speech stops the run, as one of EEG does. */
static void follow_speech(struct sitting *sitting, bool last)
{
    struct run *run = &sitting->run;
    run->failed |=
        !speech_recorder_follow(&sitting->speech, &sitting->microphone, run, last, &run->failure);
}

/* With nobody to click, a self-paced phase lasts as long as its paradigm estimates. */
static void click_unattended(struct run *run)
{
    if (run->state == RUN_CUEING && run->script.next.due == ON_CLICK) {
        script_click(&run->script, run->shown.due + tick_from_seconds(run->shown.phase->seconds));
    }
}

static void follow_findings(struct sitting *sitting)
{
    struct run *run = &sitting->run;
    tick_t room = run->script.next.due - timebase_now(&sitting->device->timebase);
    live_follow(&sitting->live, run,
                sitting_steps_time(sitting) || run->state != RUN_CUEING ||
                    room > room_for_decision);
    if (!sitting->unattended && session_is_calibration(sitting->session)) {
        estimator_follow(&sitting->estimator, run);
    }
}

static void watch_run(struct sitting *sitting)
{
    struct run *run = &sitting->run;
    struct timebase *timebase = &sitting->device->timebase;
    run_update(run);
    follow_findings(sitting);
    if (sitting->progress) {
        size_t planned = sitting->session->plan.count;
        size_t done = planned - sitting->remaining_before + script_completed(&run->script);
        progress_report(sitting->progress, "Recording", (double)done / (double)planned);
    }
    follow_speech(sitting, run->state == RUN_OVER);
    if (sitting->unattended) {
        click_unattended(run);
    }
    if (sitting->unattended && run->state == RUN_PAUSED && run->after_fault) {
        run_resume(run);
    } else if (sitting->unattended && run->state == RUN_FAULT &&
               timebase_now(timebase) - run->state_since > fault_patience) {
        give_up(sitting, &run->status, fault_patience);
        run_stop(run);
    } else if (run->state == RUN_OVER) {
        mixer_silence(&sitting->mixer);
        if (!is_always_hurried(sitting)) {
            timebase_release(timebase);
        }
        sitting->stopped_early = run->stopped_early;
        sitting->stage = SITTING_SAVING;
        job_start(&sitting->saving, save, sitting);
    }
}

static void collect_saving(struct sitting *sitting, bool wait)
{
    if (!job_collect(&sitting->saving, wait)) {
        return;
    }
    sitting->stage = SITTING_REPORT;
    if (!sitting->saving.ok) {
        sitting->failed = true;
        sitting->failure = sitting->saving.error;
    }
    if (sitting->unattended && !sitting->failed && !sitting->stopped_early &&
        trial_plan_remaining(&sitting->session->plan) < sitting->remaining_before &&
        trial_plan_remaining(&sitting->session->plan) > 0) {
        enter_fitting(sitting);
    }
}

void sitting_update(struct sitting *sitting)
{
    if (sitting->stage == SITTING_FITTING && sitting->unattended) {
        start_unattended(sitting);
    } else if (sitting->stage == SITTING_RUNNING) {
        watch_run(sitting);
    } else if (sitting->stage == SITTING_SAVING) {
        collect_saving(sitting, false);
    }
}

bool sitting_steps_time(const struct sitting *sitting)
{
    return sitting->speed != 1 || sitting->session->plan.timed;
}

bool sitting_ran_to_plan(const struct sitting *sitting)
{
    return !sitting->resumed && trial_plan_remaining(&sitting->session->plan) == 0;
}

bool sitting_is_busy(const struct sitting *sitting)
{
    return sitting->stage == SITTING_RUNNING || sitting->stage == SITTING_SAVING;
}

void sitting_close(struct sitting *sitting)
{
    if (sitting->stage == SITTING_RUNNING) {
        run_stop(&sitting->run);
        follow_speech(sitting, true);
        sitting->stopped_early = true;
        job_start(&sitting->saving, save, sitting);
    }
    collect_saving(sitting, true);
    estimator_reset(&sitting->estimator);
    live_destroy(&sitting->live);
    sitting->rig_checked = false;
    mixer_close(&sitting->mixer);
    microphone_close(&sitting->microphone);
    cue_set_destroy(&sitting->cues);
    sound_destroy(&sitting->tried_sound);
    if (sitting->session) {
        sitting->speed = 1;
        sitting->stays_windowed = false;
    }
    device_destroy(sitting->device);
    session_destroy(sitting->session);
    sitting->device = NULL;
    sitting->session = NULL;
    sitting->stage = SITTING_CLOSED;
    SDL_EnableScreenSaver();
}
