/* A simulated session, its review and its readout. With a display, a guide presses the buttons. */
#include "analysis/evaluation/trainer.h"
#include "app/cli/arguments.h"
#include "app/cli/meter.h"
#include "app/cli/readout_output.h"
#include "app/cli/run_output.h"
#include "app/window/app.h"
#include "base/os/clock.h"
#include "base/os/process.h"
#include "base/text.h"
#include "paradigm/paradigm_file.h"

enum { ROUNDS = 10, TRIALS_AT_TRUE_PACE = 3, SEED = 7 };

static const char prompts[] = "p,sh,m,trap";
static const double hurried_speed = 80, unwatched_speed = 1e5;

enum step { STEP_HEADSET, STEP_BRIEFING, STEP_RUN, STEP_REPORT, STEP_REVIEW, STEP_READOUT };

static const struct {
    double seconds; /* to linger, once ready to go on */
    const char *caption;
} steps[] = {
    [STEP_HEADSET] = {4, "Demo: checking the headset"},
    [STEP_BRIEFING] = {5, "Demo: the participant's instructions"},
    [STEP_RUN] = {0, "Demo: three trials at true pace, then the rest fast-forwarded"},
    [STEP_REPORT] = {4, "Demo: the run's summary"},
    [STEP_REVIEW] = {6, "Demo: try the arrow keys"},
    [STEP_READOUT] = {3, "Demo over: look around"},
};

struct guide {
    enum step step;
    tick_t ready_since; /* or 0 */
    bool quits;         /* at the end, since a script is waiting */
};

static enum step step_on_screen(const struct app *app)
{
    if (app->workspace.dataset.count > 0) {
        return app->screen == SCREEN_REVIEW && app->readout.trials == 0 ? STEP_REVIEW
                                                                        : STEP_READOUT;
    }
    switch (app->acquisition.stage) {
    case ACQUISITION_BRIEFING:
        return STEP_BRIEFING;
    case ACQUISITION_RUNNING:
    case ACQUISITION_SAVING:
        return STEP_RUN;
    case ACQUISITION_REPORT:
        return STEP_REPORT;
    default:
        return STEP_HEADSET;
    }
}

static void go_on(struct app *app, const struct guide *guide)
{
    struct acquisition *acquisition = &app->acquisition;
    if (guide->step == STEP_HEADSET) {
        acquisition->stage = ACQUISITION_BRIEFING;
    } else if (guide->step == STEP_BRIEFING) {
        app->quitting = app->failed = !acquisition_start_run(acquisition, &app->failure);
    } else if (guide->step == STEP_REPORT) {
        app_open(app, acquisition->session->folder, SCREEN_REVIEW);
    } else if (guide->step == STEP_REVIEW) {
        app->train_at_once = true;
        app_go(app, SCREEN_TRAIN);
    } else if (guide->step == STEP_READOUT) {
        app->quitting = guide->quits;
        app->guide = NULL;
    }
}

static void guide_window(struct app *app, void *context)
{
    struct guide *guide = context;
    struct acquisition *acquisition = &app->acquisition;
    enum step step = step_on_screen(app);
    /* Someone who stops the run, or goes back, has taken over. */
    if (step < guide->step || acquisition->stopped_early ||
        acquisition->stage == ACQUISITION_CLOSED ||
        (step == STEP_HEADSET && app->screen != SCREEN_HEADSET)) {
        app->guide = NULL;
        app->guide_caption = NULL;
        return;
    }
    bool waiting = app->job.active || app->train_at_once || app->dialog != DIALOG_NONE;
    if (step != guide->step || waiting || app->last_input > guide->ready_since ||
        !guide->ready_since) {
        app->ui.redraw_at = step != guide->step ? 0 : app->ui.redraw_at;
        *guide = (struct guide){step, tick_now(), guide->quits};
    }
    app->guide_caption = waiting && step == STEP_READOUT ? "Demo: training" : steps[step].caption;
    if (acquisition->stage == ACQUISITION_RUNNING &&
        script_completed(&acquisition->run.script) >= TRIALS_AT_TRUE_PACE) {
        acquisition->speed = hurried_speed;
    }
    if (!waiting && tick_to_seconds(tick_now() - guide->ready_since) > steps[step].seconds) {
        go_on(app, guide);
    }
}

static bool begin(struct app *app, struct error *error)
{
    struct paradigm paradigm;
    struct session_settings settings = {
        .participant = "demo", .rig.source = "sim:effect=0.7", .seed = SEED};
    text_copy(settings.out, sizeof settings.out, app->out);
    if (!paradigm_load(&paradigm, NULL, error) ||
        !paradigm_keep_prompts(&paradigm, prompts, error)) {
        return false;
    }
    paradigm.run_count = 1;
    paradigm.run_rounds[0] = ROUNDS;
    struct session *session = session_create(&settings, &paradigm, error);
    return session && app_begin_acquisition(app, session, error);
}

static bool train_unwatched(struct app *app, struct error *error)
{
    struct workspace *workspace = &app->workspace;
    interrupt_release();
    return string_list_add(&workspace->wanted, error, "%s", app->acquisition.session->folder) &&
           workspace_load(workspace, meter(), error) &&
           train(&app->readout, &workspace->loaded, &workspace->filter, &(struct train_request){0},
                 meter(), error);
}

static bool print_outcome(const struct app *app, bool as_json, struct error *error)
{
    meter_stop();
    if (!as_json) {
        if (app->readout.trials > 0) {
            readout_print(&app->readout);
            putchar('\n');
        }
        runs_print(&app->runs);
        return true;
    }
    json_t *json = app->readout.trials > 0 ? readout_json(&app->readout) : json_object();
    json_t *runs = runs_json(&app->runs);
    if (json_object_update_missing(json, runs) != 0) {
        json_decref(json);
        json = NULL;
    }
    json_decref(runs);
    return json_print(json, error);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct app *app = app_create(arguments_text(arguments, "out", DEFAULT_OUT), error);
    if (!app) {
        return false;
    }
    bool as_json = arguments_has(arguments, "json");
    bool watched = app->video == VIDEO_VISIBLE;
    struct guide guide = {.quits = as_json};
    app->guide = watched ? guide_window : NULL;
    app->guide_context = &guide;
    app->acquisition.stays_windowed = true;
    app->stage.wanted = false;
    app->acquisition.unattended = !watched;
    app->acquisition.speed = watched ? 1 : unwatched_speed;
    bool ok = begin(app, error) && app_run(app, error) &&
              (watched || app->runs.count == 0 || app->acquisition.stopped_early ||
               train_unwatched(app, error)) &&
              print_outcome(app, as_json, error);
    app_destroy(app);
    return ok;
}

static const struct flag flags[] = {
    {"out", FLAG_TEXT, "DIR", "the BIDS dataset to add to (default: " DEFAULT_OUT ")"},
    {0},
};

const struct command demo_command = {
    .name = "demo",
    .summary = "Show a simulated session, its review and its readout",
    .example = "sotto demo",
    .flags = {flags, json_flags},
    .run = run,
};
