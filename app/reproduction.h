/* The command that makes a report again. Each of these fills the report's `command`. */
#pragma once

#include "app/cli/arguments.h"
#include "report/report.h"
#include "study/workspace.h"

/* The list that holds --report. */
extern const struct flag report_flags[];

/* Takes the path from --report, if that is given, and checks it. `command` is "train" or "study".
 */
bool reproduce_arguments(struct report *report, const char *command,
                         const struct arguments *arguments, struct error *error);

/* For what the window has open, with the report's request and filter. `questions` makes it a
 * study's command, unless it is NULL. */
bool reproduce_window(struct report *report, const struct workspace *workspace,
                      const char *questions, struct error *error);
