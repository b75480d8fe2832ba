/* Preloaded into Sotto, it is a monitor with a photodiode on the sync patch. The monitor shows the
 * X server's pixels, from the XWD file that PHOTODIODE_SCREEN names, at the moment when presenting
 * a frame returns, as one that waits for the flip does.
 *
 * Watching from another process would measure the host's scheduler too: a busy host holds up the
 * watcher, or Sotto between the server's drawing and its reply, for more than a sample. */
#include "tests/end_to_end/photodiode.h"

#include <arpa/inet.h>
#include <dlfcn.h>
#include <time.h>

/* Words of the XWD header. */
enum { HEADER_SIZE = 0, HEIGHT = 5, BYTES_A_LINE = 12, COLOURS = 19 };
enum { COLOUR_SIZE = 12, PATCH_MIDDLE = 24 };

static const volatile uint8_t *map_pixel(void)
{
    const char *path = getenv("PHOTODIODE_SCREEN");
    int file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    const uint32_t *header =
        mmap(NULL, (size_t)lseek(file, 0, SEEK_END), PROT_READ, MAP_SHARED, file, 0);
    if (header == MAP_FAILED) {
        return NULL;
    }
    return (const uint8_t *)header + ntohl(header[HEADER_SIZE]) +
           ntohl(header[COLOURS]) * COLOUR_SIZE +
           (ntohl(header[HEIGHT]) - PATCH_MIDDLE) * ntohl(header[BYTES_A_LINE]) + 4 * PATCH_MIDDLE;
}

/* NOLINTBEGIN(readability-identifier-naming): the name is SDL's */
int SDL_UpdateWindowSurface(void *window);

int SDL_UpdateWindowSurface(void *window)
{
    static int (*present)(void *window);
    static struct photodiode *photodiode;
    static const volatile uint8_t *pixel;
    if (!present) {
        *(void **)&present = dlsym(RTLD_NEXT, "SDL_UpdateWindowSurface");
        photodiode = photodiode_open();
        pixel = map_pixel();
    }
    if (!present || !photodiode || !pixel) {
        abort();
    }
    int result = present(window);
    if ((*pixel > 200) != photodiode->count % 2 && photodiode->count < EDGES_MAX) {
        tick_t *edge = &photodiode->edges[photodiode->count];
        struct timespec now;
        /* Writing first keeps any page fault out of the time between this stamp and Sotto's. */
        *edge = 0;
        clock_gettime(CLOCK_BOOTTIME, &now);
        *edge = now.tv_sec * TICK_SECOND + now.tv_nsec;
        photodiode->count++;
    }
    return result;
}
/* NOLINTEND(readability-identifier-naming) */
