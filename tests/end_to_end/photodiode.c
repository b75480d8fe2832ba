#include "tests/end_to_end/photodiode.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/os/clock.h"
#include "base/os/threads.h"

/* Words of the XWD header. */
enum { HEADER_SIZE = 0, HEIGHT = 5, BYTES_A_LINE = 12, COLOURS = 19, COLOUR_SIZE = 12 };
enum { EDGES_MAX = 4096, PATCH_MIDDLE = 24 };

static const volatile uint8_t *pixel;
static tick_t edges[EDGES_MAX];
static atomic_size_t edge_count;

static void *watch(void *unused)
{
    while (edge_count < EDGES_MAX) {
        if ((*pixel > 200) != edge_count % 2) {
            edges[edge_count] = tick_now();
            edge_count++;
        }
        tick_sleep_until(tick_now() + TICK_MILLISECOND / 5);
    }
    return unused;
}

bool photodiode_start(const char *framebuffer, struct error *error)
{
    int file = open(framebuffer, O_RDONLY | O_CLOEXEC);
    const uint32_t *header =
        mmap(NULL, (size_t)lseek(file, 0, SEEK_END), PROT_READ, MAP_SHARED, file, 0);
    if (header == MAP_FAILED) {
        return FAIL_ERRNO(error, "map", framebuffer);
    }
    pixel = (const uint8_t *)header + ntohl(header[HEADER_SIZE]) +
            ntohl(header[COLOURS]) * COLOUR_SIZE +
            (ntohl(header[HEIGHT]) - PATCH_MIDDLE) * ntohl(header[BYTES_A_LINE]) + 4 * PATCH_MIDDLE;
    struct thread thread;
    return thread_start(&thread, "photodiode", watch, NULL, error);
}

bool photodiode_was_lit(tick_t when)
{
    size_t count = edge_count;
    while (count > 0 && edges[count - 1] > when) {
        count--;
    }
    return count % 2;
}
