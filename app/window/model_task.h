/* Makes a model from the open recordings, and keeps it with the dataset. */
#pragma once

#include "analysis/evaluation/readout.h"
#include "analysis/evaluation/request.h"
#include "app/window/background.h"
#include "base/os/path.h"
#include "study/workspace.h"

struct model_task {
    struct background *background;
    const struct workspace *workspace;
    const char *out;

    struct trial_filter filter;
    struct train_request request;
    struct callback then;
    struct readout readout; /* its owner destroys it */
    char path[PATH_SIZE];   /* "" if the recordings are confounded */
};

/* Trains behind a progress bar, fills in `readout` and `path`, and calls `then`. The filter's and
 * request's texts must last until then. */
void model_task_start(struct model_task *task, const struct trial_filter *filter,
                      const struct train_request *request, struct callback then);
