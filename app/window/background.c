#include "app/window/background.h"

#include "base/os/clock.h"

static const tick_t progress_frame = 60 * TICK_MILLISECOND;
static const tick_t progress_delay = 200 * TICK_MILLISECOND; /* quicker work shows no dialog */
static const tick_t reaction_time = TICK_SECOND;

void background_start(struct background *background, struct background_task task)
{
    if (!background_is_busy(background)) {
        background->task = task;
        background->dialog_drawn = false;
        background->noticed = INT64_MAX;
        job_start(&background->job, task.work, task.context);
        ui_invalidate(background->ui);
        background->ui->inert = true; /* for the rest of this frame too */
    }
}

void background_collect(struct background *background, bool wait)
{
    const struct background_task *task = &background->task;
    const struct error *error = &background->job.error;
    if (background->dialog_drawn && background->noticed == INT64_MAX) {
        background->noticed = tick_now() + reaction_time;
    }
    if (!job_collect(&background->job, wait)) {
        return;
    }
    /* After a failure, what was typed ahead would dismiss its message unread. */
    ui_resume_input(background->ui, background->job.ok);
    if (background->job.ok) {
        task->succeeded(task->context);
    } else if (error->kind != ERROR_CANCELLED &&
               !(task->failed && task->failed(task->context, error))) {
        dialog_show_message(background->dialogs, "That did not work", error->message);
    }
}

void background_draw(struct background *background)
{
    struct ui *ui = background->ui;
    struct job *job = &background->job;
    bool can_cancel = background->task.cancellable && !job->progress.cancel_requested;
    ui_redraw_in(ui, progress_frame);
    ui->inert = false;
    ui->puts_off = ui->input.time <= background->noticed;
    if (can_cancel && ui_key(ui, SDLK_ESCAPE)) {
        background_cancel(background);
    }
    if (tick_now() - job->started < progress_delay) {
        return;
    }
    background->dialog_drawn = true;
    const char *activity = job->progress.activity;
    struct training_watch *watch = &background->watch;
    training_watch_update(watch, job);
    double curves = watch->curve.count > 0 ? TRAINING_CURVES_HEIGHT : 0;
    struct rect area =
        ui_dialog(ui, background->task.title, activity ? activity : "Starting", curves + GAP);
    if (curves > 0) {
        training_curves_draw(ui, cut_top(&area, curves), &watch->curve);
    }
    ui_progress_bar(ui, cut_top(&area, GAP_SMALL), watch->fraction);
    struct rect row = cut_bottom(&area, CONTROL_HEIGHT);
    if (ui_button_right(ui, &row, "Cancel", can_cancel ? BUTTON_PLAIN : BUTTON_DISABLED)) {
        background_cancel(background);
    }
    ui_text(ui, row, TYPE_SMALL, ALIGN_LEFT,
            phrase("%s so far%s", phrase_duration(tick_to_seconds(tick_now() - job->started)),
                   training_watch_time_left(watch)));
}

void background_cancel(struct background *background)
{
    background->job.progress.cancel_requested = true;
}

void background_destroy(struct background *background)
{
    background_cancel(background);
    job_collect(&background->job, true);
}
