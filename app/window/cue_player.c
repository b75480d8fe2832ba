#include "app/window/cue_player.h"

#include "base/os/clock.h"

/* Time to draw a cue, and for its first sound to be ahead of the audio buffer. */
static const tick_t preparation = 80 * TICK_MILLISECOND;
static const tick_t timing_interval = TICK_SECOND; /* of a window that is too slow */
static const tick_t room_for_timing = 100 * TICK_MILLISECOND;
static const tick_t fast_forward_frame = 40 * TICK_MILLISECOND;

bool cue_player_is_live(const struct cue_player *player)
{
    const struct acquisition *acquisition = player->acquisition;
    return acquisition->state == ACQUISITION_RUNNING && acquisition->run.state == RUN_CUEING &&
           !acquisition_steps_time(acquisition);
}

static bool is_fast_forwarding(const struct acquisition *acquisition)
{
    bool waits_for_person = acquisition->run.state == RUN_PAUSED && !acquisition->unattended;
    return acquisition_steps_time(acquisition) && !waits_for_person;
}

/* Add this to a time of the run to get the monotonic clock's. */
static tick_t clock_offset(const struct acquisition *acquisition)
{
    tick_t now = timebase_now(&acquisition->device->timebase);
    return tick_now() - now;
}

tick_t cue_player_slack(const struct cue_player *player)
{
    const struct acquisition *acquisition = player->acquisition;
    if (cue_player_is_live(player)) {
        return acquisition->run.script.next.due + clock_offset(acquisition) - preparation -
               tick_now();
    }
    return is_fast_forwarding(acquisition) && acquisition->run.state != RUN_PAUSED ? 0 : INT64_MAX;
}

static bool keeps_time(struct cue_player *player)
{
    bool keeps = window_keeps_time(participant_window(player->participant),
                                   &participant_ui(player->participant)->canvas);
    player->next_timing = tick_now() + timing_interval;
    return keeps;
}

static bool present_next_cue(struct cue_player *player, struct error *error)
{
    struct acquisition *acquisition = player->acquisition;
    const struct cue *cue = &acquisition->run.script.next;
    tick_t due = cue->due + clock_offset(acquisition);
    if (cue->kind == CUE_PHASE && cue->phase->sound) {
        mixer_play(
            &player->media->mixer,
            &player->media->cues.sounds[cue->prompt - acquisition->session->paradigm.prompts],
            cue->prompt->label, due, cue->phase->beats, cue->phase->seconds / cue->phase->beats);
    }
    struct window *window = participant_window(player->participant);
    struct ui *ui = participant_ui(player->participant);
    if (!window_fit(window, &ui->canvas, error)) {
        return false;
    }
    participant_view_draw(ui, &player->participant->view, cue);
    if (!window_load(window, &ui->canvas, error)) {
        return false;
    }
    double refresh_hz = player->participant->refresh_hz;
    bool between_trials = cue->kind == CUE_LEAD_IN || cue->completes != NO_ATTEMPT;
    run_set_display(&acquisition->run, window->vsync ? "vsync" : "no vsync", refresh_hz);
    /* Half a refresh early, so that the nearest refresh takes it. */
    tick_sleep_until(due -
                     (window->vsync && refresh_hz > 0 ? tick_from_seconds(0.5 / refresh_hz) : 0));
    window_present(window);
    run_cue_shown(&acquisition->run, timebase_now(&acquisition->device->timebase));
    if (acquisition->run.shown.kind == CUE_LEAD_IN) {
        player->kept_time = acquisition->run.shown_at;
    }
    /* A queue of frames hides a slow window from cues that are far apart. */
    if (window->vsync && between_trials && cue_player_slack(player) > room_for_timing) {
        run_check(&acquisition->run, FAULT_WINDOW_SLOW, !keeps_time(player), &player->kept_time);
    }
    return true;
}

static void log_sounds(struct cue_player *player)
{
    struct acquisition *acquisition = player->acquisition;
    tick_t offset = clock_offset(acquisition);
    for (struct sound_onset onset; mixer_take_onset(&player->media->mixer, &onset);) {
        run_sound_played(&acquisition->run, onset.label, onset.planned - offset,
                         onset.played - offset);
    }
}

/* Nobody can follow fast-forwarded cues, so they are stamped as planned, and few are drawn. */
static void fast_forward(struct cue_player *player)
{
    struct acquisition *acquisition = player->acquisition;
    struct run *run = &acquisition->run;
    struct timebase *timebase = &acquisition->device->timebase;
    struct pace *pace = &player->pace;
    timebase_step_to(timebase, 0);
    if (pace->speed != acquisition->speed) {
        *pace = (struct pace){tick_now(), timebase_now(timebase), acquisition->speed};
    }
    tick_t stride = llround(acquisition->speed * (double)fast_forward_frame);
    for (tick_t end = tick_now() + fast_forward_frame; acquisition->state == ACQUISITION_RUNNING &&
                                                       run->state != RUN_PAUSED &&
                                                       run->state != RUN_OVER;) {
        tick_t now = timebase_now(timebase);
        tick_t allowed_at = pace->real + llround((double)(now - pace->planned) / pace->speed);
        if (run->state == RUN_CUEING && run->script.next.due <= now) {
            run_set_display(run, "planned", 0);
            run_cue_shown(run, now);
            acquisition_update(acquisition);
        } else if (allowed_at >= end || tick_now() >= end) {
            tick_sleep_until(end);
            break;
        } else {
            tick_sleep_until(allowed_at);
            run_fast_forward(run, now + stride);
            acquisition_update(acquisition);
        }
    }
    player->participant->stale = true;
    player->participant->main_ui->redraw_at = player->visible ? 0 : INT64_MAX;
}

bool cue_player_play(struct cue_player *player, struct error *error)
{
    struct acquisition *acquisition = player->acquisition;
    bool running = acquisition->state == ACQUISITION_RUNNING;
    if (player->visible && acquisition->state != ACQUISITION_CLOSED &&
        !acquisition->stays_windowed && !acquisition_steps_time(acquisition)) {
        participant_window_watch(player->participant, running ? &acquisition->run : NULL);
    }
    if (!running) {
        player->pace.speed = 0;
        return true;
    }
    log_sounds(player);
    if (acquisition->run.holds[FAULT_WINDOW_SLOW] && tick_now() >= player->next_timing &&
        keeps_time(player)) {
        run_clear(&acquisition->run, FAULT_WINDOW_SLOW);
    }
    /* An interruption leaves a lead-in on the screen, and no sound belongs to that. */
    if (acquisition->run.shown.kind == CUE_LEAD_IN || !cue_player_is_live(player)) {
        mixer_silence(&player->media->mixer);
    }
    if (is_fast_forwarding(acquisition)) {
        fast_forward(player);
        return true;
    }
    player->pace.speed = 0;
    timebase_release(&acquisition->device->timebase);
    return !cue_player_is_live(player) || cue_player_slack(player) > TICK_MILLISECOND ||
           present_next_cue(player, error);
}
