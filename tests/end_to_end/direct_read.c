/* Preloaded ahead of umockdev, it keeps read from making a round trip to umockdev's server, which
 * would cost more than all that a benchmark sets out to measure. */
#include <sys/syscall.h>
#include <unistd.h>

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
ssize_t read(int descriptor, void *bytes, size_t size)
{
    return syscall(SYS_read, descriptor, bytes, size);
}
