/* From recordings to a readout: the one function behind `sotto train` and the Train screen. */
#pragma once

#include "analysis/evaluation/recipes.h"
#include "analysis/evaluation/request.h"
#include "analysis/evaluation/tasks.h"
#include "base/progress.h"

/* The dataset is as recorded: see review_set_attach.
 *
 * Runs on any thread and prints nothing. `progress` may be NULL; its fraction starts again with
 * each activity. After a failure or Cancel the readout is empty. */
bool train(struct readout *readout, const struct dataset *dataset,
           const struct trial_filter *filter, const struct train_request *request,
           struct progress *progress, struct error *error);

/* Finds a wrong name or setting before any file is read. */
bool train_request_check(const struct train_request *request, struct error *error);
