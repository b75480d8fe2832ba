/* Preloaded, it makes every disk refuse extended attributes, as exFAT does. */
#include <errno.h>
#include <sys/xattr.h>

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
 */
int setxattr(const char *path, const char *name, const void *value, size_t size, int flags)
{
    (void)path, (void)name, (void)value, (void)size, (void)flags;
    errno = ENOTSUP;
    return -1;
}
