/* Preloaded ahead of umockdev, it keeps read from making a round trip to umockdev's server. On a
 * busy machine that falls behind the stream, and builds a backlog longer than a real dongle's queue
 * could hold. */
#include <sys/syscall.h>
#include <unistd.h>

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
ssize_t read(int descriptor, void *bytes, size_t size)
{
    return syscall(SYS_read, descriptor, bytes, size);
}
