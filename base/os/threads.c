#include "base/os/threads.h"

#include <signal.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument,
                  struct error *error)
{
    sigset_t interrupts;
    sigset_t before;
    sigemptyset(&interrupts);
    sigaddset(&interrupts, SIGINT);
    sigaddset(&interrupts, SIGTERM);
    sigaddset(&interrupts, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &interrupts, &before);
    int result = pthread_create(thread, NULL, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (result == 0) {
        pthread_setname_np(*thread, name);
    }
    return result == 0 || FAIL(error, "Cannot start a thread. Close other programs and try again.");
}

void condition_init(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

bool condition_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, tick_t deadline)
{
    struct timespec until = {.tv_sec = deadline / TICK_SECOND, .tv_nsec = deadline % TICK_SECOND};
    return pthread_cond_timedwait(condition, lock, &until) == 0;
}

void thread_give_way(void)
{
    if (gettid() != getpid()) {
        setpriority(PRIO_PROCESS, (id_t)gettid(), PRIO_MAX);
    }
}
