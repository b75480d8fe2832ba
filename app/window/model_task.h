/* Makes a model from the open recordings, and keeps it with the dataset. */
#pragma once

#include "analysis/evaluation/request.h"
#include "app/window/screens/screen.h"
#include "base/os/path.h"
#include "base/string_list.h"
#include "eeg/trials.h"

struct model_task {
    const struct app *app;
    struct trial_filter filter;
    struct train_request request;
    enum screen_id then;
    struct readout readout;
    char path[PATH_SIZE]; /* "" if the recordings are confounded */
};

/* Trains behind a progress bar. Then the app has the model's path, and its readout if it had none,
 * and goes to a screen. With confounded recordings it gets the readout alone, and stays. The
 * filter's and request's texts must last until then. */
void model_task_start(struct app *app, const struct trial_filter *filter,
                      const struct train_request *request, enum screen_id then);

/* Adds the paths of a dataset's models. */
bool models_list(const char *out, struct string_list *paths, struct error *error);
