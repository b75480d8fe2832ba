/* Starting threads, and waiting between them on the monotonic clock. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include "base/error.h"
#include "base/tick.h"

/* The thread takes no signals, so that none can interrupt its reads and writes. The name, for
 * debuggers and `top`, is at most 15 bytes. */
bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument,
                  struct error *error);

void condition_init(pthread_cond_t *condition);

/* False once the deadline has passed. */
bool condition_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, tick_t deadline);

/* Lets every other thread go first, for good. Does nothing on the main thread. */
void thread_give_way(void);
