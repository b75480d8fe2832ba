#include "base/os/platform.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"

tick_t tick_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * TICK_SECOND + now.tv_nsec;
}

void tick_sleep_until(tick_t when)
{
    struct timespec until = {.tv_sec = when / TICK_SECOND, .tv_nsec = when % TICK_SECOND};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR) {
    }
}

int platform_core_count(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

bool platform_program_folder(char folder[PATH_SIZE], struct error *error)
{
    static const char link[] = "/proc/self/exe";
    ssize_t length = readlink(link, folder, PATH_SIZE - 1);
    if (length < 0) {
        return FAIL_ERRNO(error, "read", link);
    }
    folder[length] = '\0';
    path_folder(folder, folder);
    return true;
}

bool path_format(char path[PATH_SIZE], struct error *error, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    int length = vsnprintf(path, PATH_SIZE, format, values);
    va_end(values);
    if (length < 0 || length >= PATH_SIZE) {
        return FAIL(error, "The path '%.60s…' is too long. Choose a shorter one.", path);
    }
    return true;
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

void path_folder(char folder[PATH_SIZE], const char *path)
{
    const char *slash = strrchr(path, '/');
    if (!slash || slash - path >= PATH_SIZE) {
        text_copy(folder, PATH_SIZE, ".");
        return;
    }
    size_t length = slash == path ? 1 : (size_t)(slash - path);
    memmove(folder, path, length);
    folder[length] = '\0';
}

bool path_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool path_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool folder_create(const char *path, struct error *error)
{
    char partial[PATH_SIZE];
    if (!path_format(partial, error, "%s/", path)) {
        return false;
    }
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, 0777) == 0) {
            folder_sync_parent(partial);
        } else {
            int cause = errno == EEXIST ? ENOTDIR : errno;
            if (!path_is_folder(partial)) {
                errno = cause;
                return FAIL_ERRNO(error, "create the folder", path);
            }
        }
        *slash = '/';
    }
    return true;
}

bool folder_list(const char *path, struct string_list *names, struct error *error)
{
    DIR *folder = opendir(path);
    if (!folder) {
        return FAIL_ERRNO(error, "open the folder", path);
    }
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));) {
        ok = entry->d_name[0] == '.' || string_list_add(names, error, "%s", entry->d_name);
    }
    closedir(folder);
    string_list_sort(names);
    return ok;
}

bool folder_free_bytes(const char *path, uint64_t *bytes, struct error *error)
{
    struct statvfs disk;
    if (statvfs(path, &disk) != 0) {
        return FAIL_ERRNO(error, "measure the free space in", path);
    }
    *bytes = (uint64_t)disk.f_bavail * disk.f_frsize;
    return true;
}

void folder_sync_parent(const char *path)
{
    char parent[PATH_SIZE];
    path_folder(parent, path);
    int descriptor = open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}
