#include "app/window/acquisition.h"

#include <SDL_video.h>

#include "base/os/clock.h"
#include "base/text.h"

/* How long --unattended waits for a stream: at the start of a run, and after a fault within one. */
static const tick_t first_patience = 10 * TICK_SECOND;
static const tick_t fault_patience = 60 * TICK_SECOND;

/* A decision takes a few milliseconds, and a cue needs its own time to be drawn. */
static const tick_t room_for_decision = 200 * TICK_MILLISECOND;

/* A session can go on without sound, so a missing device is only a warning. */
static bool load_cues(struct acquisition *acquisition, struct fonts *fonts, struct error *error)
{
    const struct session *session = acquisition->session;
    const struct paradigm *paradigm = &session->paradigm;
    struct string_list *warnings = &acquisition->cues.warnings;
    bool plays = acquisition->speed == 1 && cue_beat_seconds(paradigm) > 0;
    bool listens = acquisition->speed == 1 && paradigm_phase(paradigm, PHASE_SPEAK);
    char voices[PATH_SIZE];
    struct error missing;
    return session_voice_folder(voices, session->settings.out, session->settings.participant,
                                error) &&
           (!plays || mixer_open(&acquisition->mixer, acquisition->output_device, &missing) ||
            string_list_add(warnings, error, "%s", missing.message)) &&
           (!listens ||
            microphone_open(&acquisition->microphone, acquisition->input_device, &missing) ||
            string_list_add(warnings, error, "%s", missing.message)) &&
           cue_set_load(&acquisition->cues, paradigm, voices, fonts, error);
}

bool acquisition_try_sound(struct acquisition *acquisition, const struct paradigm *paradigm,
                           const struct prompt *prompt, const char *voices, struct error *error)
{
    mixer_silence(&acquisition->mixer);
    sound_destroy(&acquisition->tried_sound);
    if (!cue_sound_load(&acquisition->tried_sound, paradigm, prompt, voices, error) ||
        !mixer_open(&acquisition->mixer, acquisition->output_device, error)) {
        return false;
    }
    mixer_play(&acquisition->mixer, &acquisition->tried_sound, "", tick_now(), 1, 0);
    return true;
}

static void enter_fitting(struct acquisition *acquisition)
{
    acquisition->state = ACQUISITION_FITTING;
    acquisition->waiting_since = timebase_now(&acquisition->device->timebase);
}

/* With nobody watching, time need not run between runs either, and a seed gives the same files. */
static bool is_always_hurried(const struct acquisition *acquisition)
{
    return acquisition->unattended && acquisition->speed != 1;
}

bool acquisition_open(struct acquisition *acquisition, struct session *session, struct fonts *fonts,
                      struct error *error)
{
    acquisition_close(acquisition);
    acquisition->session = session;
    acquisition->failed = acquisition->stopped_early = acquisition->contact_overridden = false;
    acquisition->summary.samples = 0;
    acquisition->resumed = trial_plan_remaining(&session->plan) < session->plan.count;
    struct source_settings source = {
        .spec = session->settings.rig.source,
        .seed = (uint64_t)(session->settings.seed + session->last_run),
        .loops = session->plan.timed,
    };
    live_init(&acquisition->live, session->model);
    bool ok = session_replayed(session, &source.replayed, error) &&
              (acquisition->device = device_create(&source, error)) &&
              load_cues(acquisition, fonts, error) &&
              string_list_extend(&acquisition->cues.warnings, &session->warnings, error);
    if (ok && is_always_hurried(acquisition)) {
        timebase_step_to(&acquisition->device->timebase, 0);
    }
    if (!ok || !device_start(acquisition->device, error)) {
        acquisition_close(acquisition);
        return false;
    }
    SDL_DisableScreenSaver();
    enter_fitting(acquisition);
    return true;
}

bool acquisition_check_ready(struct acquisition *acquisition, struct error *error)
{
    struct stream_format format;
    device_format(acquisition->device, &format);
    return session_check_space(acquisition->session, &format, error) &&
           live_accepts(&acquisition->live, acquisition->device, error);
}

bool acquisition_start_run(struct acquisition *acquisition, struct error *error)
{
    if (!acquisition_check_ready(acquisition, error) ||
        !run_start(&acquisition->run, acquisition->session, acquisition->device, error)) {
        return false;
    }
    live_begin_run(&acquisition->live, &acquisition->run);
    acquisition->state = ACQUISITION_RUNNING;
    acquisition->speech = (struct speech_recorder){0};
    acquisition->failed = acquisition->contact_overridden = false;
    return true;
}

static void give_up(struct acquisition *acquisition, const struct device_status *status,
                    tick_t patience)
{
    acquisition->failed = true;
    error_set(&acquisition->failure, ERROR_FAILED, "No valid stream for %.0f s. %s",
              tick_to_seconds(patience),
              *status->problem.message ? status->problem.message : "Check the headset.");
}

static void start_unattended(struct acquisition *acquisition)
{
    struct timebase *timebase = &acquisition->device->timebase;
    struct device_status status;
    if (is_always_hurried(acquisition) && !timebase_await_source(timebase)) {
        return;
    }
    device_status(acquisition->device, &status);
    tick_t now = timebase_now(timebase);
    if (status.state == STREAM_LIVE) {
        acquisition->failed = !acquisition_start_run(acquisition, &acquisition->failure);
    } else if (status.state == STREAM_ENDED) {
        acquisition->failed = true;
        acquisition->failure = status.problem;
    } else if (now - acquisition->waiting_since > first_patience) {
        give_up(acquisition, &status, first_patience);
    } else if (is_always_hurried(acquisition)) {
        timebase_step_to(timebase, now + TICK_SECOND / 4);
    }
    if (acquisition->failed) {
        acquisition->state = ACQUISITION_REPORT;
    }
}

static bool check_rig(struct acquisition *acquisition, struct error *error)
{
    const struct session *session = acquisition->session;
    struct dataset dataset = {0};
    if (!session_is_alpha_check(session) || trial_plan_remaining(&session->plan) > 0) {
        return true;
    }
    bool ok = export_dataset(session->folder, &dataset, error);
    struct error obstacle;
    if (ok && !alpha_check_run(&acquisition->rig, &dataset, &obstacle)) {
        text_copy(acquisition->rig.sentence, sizeof acquisition->rig.sentence, obstacle.message);
    }
    acquisition->rig_checked = ok;
    dataset_destroy(&dataset);
    return ok;
}

static bool save(void *context, struct progress *progress, struct error *error)
{
    struct acquisition *acquisition = context;
    return run_finish(&acquisition->run, progress, &acquisition->summary, error) &&
           check_rig(acquisition, error);
}

/* A failed write of speech stops the run, as one of EEG does. */
static void follow_speech(struct acquisition *acquisition, bool last)
{
    struct run *run = &acquisition->run;
    run->failed |= !speech_recorder_follow(&acquisition->speech, &acquisition->microphone, run,
                                           last, &run->failure);
}

/* With nobody to click, a self-paced phase lasts as long as its paradigm estimates. */
static void click_unattended(struct run *run)
{
    if (run->state == RUN_CUEING && run->script.next.due == ON_CLICK) {
        script_click(&run->script, run->shown.due + tick_from_seconds(run->shown.phase->seconds));
    }
}

static void follow_findings(struct acquisition *acquisition)
{
    struct run *run = &acquisition->run;
    tick_t room = run->script.next.due - timebase_now(&acquisition->device->timebase);
    live_follow(&acquisition->live, run,
                acquisition_steps_time(acquisition) || run->state != RUN_CUEING ||
                    room > room_for_decision);
    if (!acquisition->unattended && session_is_calibration(acquisition->session)) {
        estimator_follow(&acquisition->estimator, run);
    }
}

static void watch_run(struct acquisition *acquisition)
{
    struct run *run = &acquisition->run;
    struct timebase *timebase = &acquisition->device->timebase;
    run_update(run);
    follow_findings(acquisition);
    progress_report(acquisition->progress, "Recording",
                    (double)run_session_trials(run) / (double)acquisition->session->plan.count);
    follow_speech(acquisition, run->state == RUN_OVER);
    if (acquisition->unattended) {
        click_unattended(run);
    }
    if (acquisition->unattended && run->state == RUN_PAUSED && run->after_fault) {
        run_resume(run);
    } else if (acquisition->unattended && run->state == RUN_FAULT &&
               timebase_now(timebase) - run->state_since > fault_patience) {
        give_up(acquisition, &run->status, fault_patience);
        run_stop(run);
    } else if (run->state == RUN_OVER) {
        mixer_silence(&acquisition->mixer);
        if (!is_always_hurried(acquisition)) {
            timebase_release(timebase);
        }
        acquisition->stopped_early = run->stopped_early;
        acquisition->state = ACQUISITION_SAVING;
        job_start(&acquisition->saving, save, acquisition);
    }
}

static void collect_saving(struct acquisition *acquisition, bool wait)
{
    if (!job_collect(&acquisition->saving, wait)) {
        return;
    }
    acquisition->state = ACQUISITION_REPORT;
    if (!acquisition->saving.ok) {
        acquisition->failed = true;
        acquisition->failure = acquisition->saving.error;
    }
    const struct trial_plan *plan = &acquisition->session->plan;
    size_t recorded = plan->count - trial_plan_remaining(plan);
    if (acquisition->unattended && !acquisition->failed && !acquisition->stopped_early &&
        recorded > acquisition->run.earlier_trials && recorded < plan->count) {
        enter_fitting(acquisition);
    }
}

void acquisition_update(struct acquisition *acquisition)
{
    if (acquisition->state == ACQUISITION_FITTING && acquisition->unattended) {
        start_unattended(acquisition);
    } else if (acquisition->state == ACQUISITION_RUNNING) {
        watch_run(acquisition);
    } else if (acquisition->state == ACQUISITION_SAVING) {
        collect_saving(acquisition, false);
    }
}

bool acquisition_steps_time(const struct acquisition *acquisition)
{
    return acquisition->speed != 1 || acquisition->session->plan.timed;
}

bool acquisition_ran_to_plan(const struct acquisition *acquisition)
{
    return !acquisition->resumed && trial_plan_remaining(&acquisition->session->plan) == 0;
}

bool acquisition_is_busy(const struct acquisition *acquisition)
{
    return acquisition->state == ACQUISITION_RUNNING || acquisition->state == ACQUISITION_SAVING;
}

void acquisition_close(struct acquisition *acquisition)
{
    if (acquisition->state == ACQUISITION_RUNNING) {
        run_stop(&acquisition->run);
        follow_speech(acquisition, true);
        acquisition->stopped_early = true;
        job_start(&acquisition->saving, save, acquisition);
    }
    collect_saving(acquisition, true);
    estimator_reset(&acquisition->estimator);
    live_destroy(&acquisition->live);
    acquisition->rig_checked = false;
    mixer_close(&acquisition->mixer);
    microphone_close(&acquisition->microphone);
    cue_set_destroy(&acquisition->cues);
    sound_destroy(&acquisition->tried_sound);
    if (acquisition->session) {
        acquisition->speed = 1;
        acquisition->stays_windowed = false;
    }
    device_destroy(acquisition->device);
    session_destroy(acquisition->session);
    acquisition->device = NULL;
    acquisition->session = NULL;
    acquisition->state = ACQUISITION_CLOSED;
    SDL_EnableScreenSaver();
}
