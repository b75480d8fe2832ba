/* Threads and what they wait on. A zeroed mutex, condition or once is ready, and none needs to be
 * destroyed. */
#pragma once

#include "base/error.h"
#include "base/tick.h"

/* Room for the system's own types. */
struct thread {
    uintptr_t handle;
};
struct mutex {
    uint64_t storage[6];
};
struct condition {
    uint64_t storage[6];
};
struct once {
    int storage;
};

/* The cores that this process may use; at least 1. */
int core_count(void);

/* Ctrl+C and kills go to the main thread, so they cannot interrupt this one. The name, for
 * debuggers and `top`, is NULL or at most 15 bytes. */
bool thread_start(struct thread *thread, const char *name, void *(*run)(void *), void *argument,
                  struct error *error);
void thread_join(struct thread thread);

/* Gives this thread the lowest priority, permanently. Does nothing on the main thread. */
void thread_give_way(void);

void mutex_lock(struct mutex *mutex);
void mutex_unlock(struct mutex *mutex);

/* Wakes every thread that is waiting. */
void condition_signal(struct condition *condition);

/* False once the deadline, a time of tick_now(), has passed. */
bool condition_wait_until(struct condition *condition, struct mutex *mutex, tick_t deadline);

/* Returns when `run` has finished, on this thread or on whichever came first. */
void once_run(struct once *once, void (*run)(void));
