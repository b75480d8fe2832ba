/* Spreads independent jobs over threads. */
#pragma once

#include <stddef.h>

#include "base/error.h"

enum { WORKERS_MAX = 256 };

/* `worker` is below workers_count() and is never shared by two running jobs, so it can pick a
 * scratch buffer. */
typedef bool worker_job(void *context, size_t index, int worker, struct error *error);

/* How many threads a request gives; 0 asks for every core. */
int workers_count(int threads);

/* Runs jobs 0 to count - 1, on the calling thread too. The first failure stops the rest. */
bool workers_run(int threads, size_t count, worker_job *job, void *context, struct error *error);
