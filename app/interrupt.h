/* SIGINT, SIGTERM and SIGHUP as a request to finish properly. */
#pragma once

#include <stdbool.h>

void interrupt_catch(void);
bool interrupt_requested(void);
