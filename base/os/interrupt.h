/* SIGINT, SIGTERM and SIGHUP as a request to finish properly. */
#pragma once

#include <stdbool.h>

void interrupt_catch(void);

/* Lets them end the program again, once nothing is left to finish. */
void interrupt_release(void);

bool interrupt_requested(void);
