#include "app/cue_player.h"

#include "app/screens/stage.h"

/* Time to draw a cue, and for its first sound to be ahead of the audio buffer. */
static const tick_t preparation = 80 * TICK_MILLISECOND;
static const tick_t hurried_frame = 40 * TICK_MILLISECOND;

bool cue_player_is_live(const struct app *app)
{
    const struct sitting *sitting = &app->sitting;
    return sitting->stage == SITTING_RUNNING && sitting->run.state == RUN_CUEING &&
           !sitting_steps_time(sitting);
}

static bool is_hurried(const struct sitting *sitting)
{
    bool waits_for_person = sitting->run.state == RUN_PAUSED && !sitting->unattended;
    return sitting_steps_time(sitting) && !waits_for_person;
}

/* Add this to a time of the run to get the monotonic clock's. */
static tick_t clock_offset(const struct sitting *sitting)
{
    tick_t now = timebase_now(&sitting->device->timebase);
    return tick_now() - now;
}

tick_t cue_player_slack(const struct app *app)
{
    const struct sitting *sitting = &app->sitting;
    if (cue_player_is_live(app)) {
        return sitting->run.script.next.due + clock_offset(sitting) - preparation - tick_now();
    }
    return is_hurried(sitting) && sitting->run.state != RUN_PAUSED ? 0 : INT64_MAX;
}

static bool present_next_cue(struct app *app, struct error *error)
{
    struct sitting *sitting = &app->sitting;
    const struct cue *cue = &sitting->run.script.next;
    tick_t due = cue->due + clock_offset(sitting);
    if (cue->kind == CUE_PHASE && cue->phase->sound) {
        mixer_play(&sitting->mixer,
                   &sitting->cues.sounds[cue->prompt - sitting->session->paradigm.prompts],
                   cue->prompt->label, due, cue->phase->beats,
                   cue->phase->seconds / cue->phase->beats);
    }
    struct window *window = stage_window(app);
    struct ui *ui = stage_ui(app);
    if (!window_fit(window, &ui->canvas, error)) {
        return false;
    }
    stage_draw(app, ui, cue);
    if (!window_load(window, &ui->canvas, error)) {
        return false;
    }
    tick_sleep_until(due - window->lead);
    window_present(window);
    run_cue_shown(&sitting->run, timebase_now(&sitting->device->timebase));
    return true;
}

static void log_sounds(struct sitting *sitting)
{
    tick_t offset = clock_offset(sitting);
    for (struct sound_onset onset; mixer_take_onset(&sitting->mixer, &onset);) {
        run_sound_played(&sitting->run, onset.label, onset.planned - offset, onset.played - offset);
    }
}

/* Nobody can follow hurried cues, so they are stamped as planned, and only some are drawn. */
static void hurry(struct app *app)
{
    struct sitting *sitting = &app->sitting;
    struct run *run = &sitting->run;
    struct timebase *timebase = &sitting->device->timebase;
    struct pace *pace = &app->pace;
    timebase_step_to(timebase, 0);
    if (pace->speed != sitting->speed) {
        *pace = (struct pace){tick_now(), timebase_now(timebase), sitting->speed};
    }
    tick_t stride = llround(sitting->speed * (double)hurried_frame);
    for (tick_t end = tick_now() + hurried_frame;
         sitting->stage == SITTING_RUNNING && run->state != RUN_PAUSED && run->state != RUN_OVER;) {
        tick_t now = timebase_now(timebase);
        tick_t allowed_at = pace->real + llround((double)(now - pace->planned) / pace->speed);
        if (run->state == RUN_CUEING && run->script.next.due <= now) {
            run_cue_shown(run, now);
            sitting_update(sitting);
        } else if (allowed_at >= end || tick_now() >= end) {
            tick_sleep_until(end);
            break;
        } else {
            tick_sleep_until(allowed_at);
            run_hurry(run, now + stride);
            sitting_update(sitting);
        }
    }
    app->stage.stale = true;
    app->ui.redraw_at = app->video == VIDEO_VISIBLE ? 0 : INT64_MAX;
}

bool cue_player_play(struct app *app, struct error *error)
{
    struct sitting *sitting = &app->sitting;
    log_sounds(sitting);
    /* An interruption leaves a lead-in on the screen, and no sound belongs to that. */
    if (sitting->run.shown.kind == CUE_LEAD_IN || !cue_player_is_live(app)) {
        mixer_silence(&sitting->mixer);
    }
    if (is_hurried(sitting)) {
        hurry(app);
        return true;
    }
    app->pace.speed = 0;
    timebase_release(&sitting->device->timebase);
    return !cue_player_is_live(app) || cue_player_slack(app) > TICK_MILLISECOND ||
           present_next_cue(app, error);
}
