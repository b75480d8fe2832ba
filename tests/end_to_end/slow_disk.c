/* Preloaded, it makes the eighth fdatasync take five seconds. */
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's name is reserved */
int fdatasync(int descriptor)
{
    static atomic_int calls;
    if (++calls == 8) {
        sleep(5);
    }
    return (int)syscall(SYS_fdatasync, descriptor);
}
