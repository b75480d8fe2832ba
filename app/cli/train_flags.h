/* The flags that say what to train and how to judge it. */
#pragma once

#include "analysis/evaluation/request.h"
#include "app/cli/arguments.h"

enum { TRAIN_SETTINGS_SIZE = 1024 };

extern const struct flag train_flags[];

/* Fills and checks the request, which points into the arguments and into `settings`. */
bool train_flags_read(const struct arguments *arguments, struct train_request *request,
                      char settings[TRAIN_SETTINGS_SIZE], struct error *error);
