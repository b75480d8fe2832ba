/* The flags that say what to train, how to judge it and where to report it. */
#pragma once

#include "app/cli/command.h"
#include "report/report.h"

enum { TRAIN_SETTINGS_SIZE = 1024 };

extern const struct flag train_flags[], report_flags[];

/* Fills and checks the request, which points into the arguments and into `settings`. */
bool train_flags_read(const struct arguments *arguments, struct train_request *request,
                      char settings[TRAIN_SETTINGS_SIZE], struct error *error);

/* If --report is given, checks its path and gives the report the command that makes it again.
 * `command` is "train" or "study". */
bool report_flags_read(struct report *report, const char *command,
                       const struct arguments *arguments, struct error *error);
