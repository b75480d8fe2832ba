/* Preloaded into Sotto, it is a graphics card with vsync and a queue of two frames. While the file
 * that SLOW_FRAMES names exists, one frame leaves the queue each second, as under XWayland. */
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { QUEUE_LENGTH = 2 };

static const char *card_name(unsigned unused)
{
    (void)unused;
    return "Fake card";
}

/* NOLINTBEGIN(readability-identifier-naming): the names are SDL's */
void *SDL_GL_GetProcAddress(const char *name);
void SDL_RenderPresent(void *renderer);

void *SDL_GL_GetProcAddress(const char *name)
{
    const char *(*function)(unsigned) = card_name;
    void *address;
    memcpy(&address, &function, sizeof address);
    return strcmp(name, "glGetString") == 0 ? address : NULL;
}

void SDL_RenderPresent(void *renderer)
{
    static time_t emptied; /* the second at which the last queued frame is shown */
    void (*present)(void *renderer);
    *(void **)&present = dlsym(RTLD_NEXT, "SDL_RenderPresent");
    const char *flag = getenv("SLOW_FRAMES");
    if (!present || !flag) {
        abort();
    }
    if (access(flag, F_OK) == 0) {
        struct timespec now;
        clock_gettime(CLOCK_MONOTONIC, &now);
        emptied = (emptied > now.tv_sec ? emptied : now.tv_sec) + 1;
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME,
                        &(struct timespec){emptied - QUEUE_LENGTH, 0}, NULL);
    }
    present(renderer);
}
/* NOLINTEND(readability-identifier-naming) */
