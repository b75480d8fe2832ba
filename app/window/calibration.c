#include "app/window/calibration.h"

#include <stdlib.h>

#include "app/window/model_task.h"
#include "base/memory.h"
#include "paradigm/paradigm_file.h"

void calibration_begin(struct app *app, const struct session_settings *settings, double speed,
                       bool rig_check)
{
    struct error error;
    const char *prompts = rig_check || !*app->calibration.prompts ? NULL : app->calibration.prompts;
    struct paradigm *paradigm = allocate(1, sizeof *paradigm, &error);
    struct session *session = NULL;
    if (paradigm &&
        paradigm_load(paradigm, rig_check ? "alpha-check" : CALIBRATION_PRESET, &error) &&
        paradigm_keep_prompts(paradigm, prompts, &error)) {
        session = session_create(settings, paradigm, &error);
    }
    free(paradigm);
    app_offer_acquisition(app, session, speed, &error);
}

void calibration_begin_again(struct app *app, bool rig_check)
{
    struct session_settings settings = app->acquisition.session->settings;
    settings.seed = session_fresh_seed();
    calibration_begin(app, &settings, app->acquisition.speed, rig_check);
}

void calibration_conclude(struct app *app)
{
    app->calibration.generation = app->workspace.generation + 1;
    app->calibration.trained = false;
    app_open(app, app->acquisition.session->folder, SCREEN_CALIBRATE);
}

static bool is_open(const struct app *app)
{
    return app->calibration.generation != 0 &&
           app->calibration.generation == app->workspace.generation;
}

bool calibration_enter(struct app *app)
{
    if (is_open(app) && !app->calibration.trained) {
        app->calibration.trained = true;
        model_task_start(app, &(struct trial_filter){0}, &(struct train_request){0},
                         SCREEN_CALIBRATE);
        return true;
    }
    return calibration_has_readout(app);
}

bool calibration_has_readout(const struct app *app)
{
    return is_open(app) && app->readout.trials > 0;
}

void calibration_show_form(struct app *app)
{
    app->calibration.generation = 0;
    app_go(app, SCREEN_CALIBRATE);
}
