/* The models that a study keeps, in derivatives/models below its folder. */
#pragma once

#include "analysis/evaluation/request.h"
#include "base/os/path.h"
#include "study/workspace.h"

/* Adds the paths of the study's models. */
bool models_list(const char *study, struct string_list *paths, struct error *error);

/* Trains on the open recordings, fills an empty readout, and keeps the model under a new name.
 * `path` is "" if the recordings are confounded, since then there is no model. */
bool models_train(const char *study, const struct workspace *workspace,
                  const struct trial_filter *filter, const struct train_request *request,
                  struct readout *readout, char path[PATH_SIZE], struct progress *progress,
                  struct error *error);
