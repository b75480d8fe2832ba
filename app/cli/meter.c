#include "app/cli/meter.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/os/platform.h"
#include "base/os/threads.h"

enum { BAR_WIDTH = 20, USUAL_COLUMNS = 80 };

static const tick_t first_delay = 500 * TICK_MILLISECOND, interval = 200 * TICK_MILLISECOND;

static struct {
    struct progress progress;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    bool running;
} line = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void draw(tick_t elapsed)
{
    const char *stage = line.progress.stage;
    double overall = line.progress.overall;
    double fraction = overall > 0 ? overall : line.progress.fraction;
    fraction = CLAMP(fraction, 0, 1);
    char bar[BAR_WIDTH + 1] = "";
    memset(bar, '.', BAR_WIDTH);
    memset(bar, '#', (size_t)(fraction * BAR_WIDTH));
    char text[160];
    int seconds = (int)tick_to_seconds(elapsed);
    snprintf(text, sizeof text, "[%s] %3.0f%%  %d:%02d  %s", bar, 100 * fraction, seconds / 60,
             seconds % 60, stage ? stage : "Working");
    /* A line that wraps could not be erased. */
    struct winsize size;
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    fprintf(stderr, "\r%.*s\033[K", (known ? size.ws_col : USUAL_COLUMNS) - 1, text);
}

static void *run(void *unused)
{
    tick_t started = tick_now();
    bool drawn = false;
    pthread_mutex_lock(&line.lock);
    for (tick_t due = started + first_delay; line.running;) {
        if (!condition_wait_until(&line.wake, &line.lock, due)) {
            draw(tick_now() - started);
            drawn = true;
            due = tick_now() + interval;
        }
    }
    pthread_mutex_unlock(&line.lock);
    if (drawn) {
        fputs("\r\033[K", stderr);
    }
    return unused;
}

static bool is_watched(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

struct progress *meter(void)
{
    if (!line.running && is_watched()) {
        progress_report(&line.progress, NULL, 0);
        line.progress.overall = 0;
        condition_init(&line.wake);
        line.running = true;
        if (!thread_start(&line.thread, "meter", run, NULL, &(struct error){0})) {
            line.running = false;
            pthread_cond_destroy(&line.wake);
        }
    }
    return line.running ? &line.progress : NULL;
}

void meter_stop(void)
{
    if (!line.running) {
        return;
    }
    pthread_mutex_lock(&line.lock);
    line.running = false;
    pthread_cond_signal(&line.wake);
    pthread_mutex_unlock(&line.lock);
    pthread_join(line.thread, NULL);
    pthread_cond_destroy(&line.wake);
}
