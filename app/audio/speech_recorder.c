#include "app/audio/speech_recorder.h"

#include "base/os/clock.h"

static const tick_t capture_latency = 150 * TICK_MILLISECOND;

static bool save(void *context, struct progress *progress, struct error *error)
{
    (void)progress;
    struct speech_recorder *recorder = context;
    bool ok = sound_save(&recorder->sound, recorder->path, error);
    sound_destroy(&recorder->sound);
    return ok;
}

static bool collect(struct speech_recorder *recorder, bool wait, struct error *error)
{
    if (job_collect(&recorder->saving, wait) && !recorder->saving.ok) {
        *error = recorder->saving.error;
        return false;
    }
    return true;
}

static bool start_saving(struct speech_recorder *recorder, struct microphone *microphone,
                         const struct run *run, struct error *error)
{
    recorder->state = SPEECH_IDLE;
    if (!collect(recorder, true, error) ||
        !run_speech_path(recorder->path, run->stem, false, recorder->attempt, error) ||
        !microphone_take(microphone, recorder->first_frame,
                         tick_to_seconds(recorder->end - recorder->start), &recorder->sound,
                         error)) {
        return false;
    }
    job_start(&recorder->saving, save, recorder);
    return true;
}

bool speech_recorder_follow(struct speech_recorder *recorder, struct microphone *microphone,
                            const struct run *run, bool last, struct error *error)
{
    if (!microphone->device) {
        return collect(recorder, last, error);
    }
    const struct cue *cue = &run->shown;
    tick_t now = timebase_now(&run->device->timebase);
    bool speaking = !last && cue->phase && cue->phase->phase.role == PHASE_SPEAK;
    if (recorder->state == SPEECH_LISTENING && !(speaking && cue->attempt == recorder->attempt)) {
        recorder->state = SPEECH_ENDED;
        recorder->end = run->shown_at > recorder->start ? run->shown_at : now;
    }
    if (recorder->state == SPEECH_ENDED &&
        (last || speaking || now > recorder->end + capture_latency) &&
        !start_saving(recorder, microphone, run, error)) {
        return false;
    }
    if (recorder->state == SPEECH_IDLE && speaking) {
        recorder->state = SPEECH_LISTENING;
        recorder->attempt = cue->attempt;
        recorder->start = run->shown_at;
        recorder->first_frame = microphone_frame_at(microphone, tick_now() - (now - run->shown_at));
    }
    return collect(recorder, last, error);
}
