/* One line of progress on standard error, if that is a terminal and the work takes a while. */
#pragma once

#include "base/progress.h"

/* Where to report to: NULL in a pipe. Starts the line unless it is running. For the main thread. */
struct progress *meter(void);

/* Erases the line. Call it before printing anything. */
void meter_stop(void);
