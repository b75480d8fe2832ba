#include "device/epoc/hid_access.h"

#include <errno.h>
#include <string.h>

#include "base/log.h"
#include "base/os/threads.h"
#include "base/text.h"

static struct mutex lock; /* guards hidapi and these */
static struct hid_device_info *listed;
static size_t open_count;

void hid_text_copy(char *buffer, size_t size, const wchar_t *wide)
{
    size_t length = 0;
    for (; wide && wide[length] && length + 1 < size; length++) {
        buffer[length] = (char)(wide[length] >= ' ' && wide[length] < 0x7F ? wide[length] : '?');
    }
    buffer[length] = '\0';
}

static void take_reason(hid_device *device, char reason[HID_REASON_SIZE])
{
    hid_text_copy(reason, HID_REASON_SIZE, hid_error(device));
    if (strcmp(reason, "Success") == 0 || text_starts_with(reason, "No HID devices")) {
        *reason = '\0';
    }
    if (*reason) {
        log_write("hid", "%s", reason);
    }
}

void hid_access_list(void (*visit)(void *context, const struct hid_device_info *all), void *context,
                     char reason[HID_REASON_SIZE])
{
    *reason = '\0';
    mutex_lock(&lock);
    if (open_count == 0) {
        hid_free_enumeration(listed);
        listed = hid_enumerate(0, 0);
        if (!listed) {
            take_reason(NULL, reason);
        }
    }
    visit(context, listed);
    mutex_unlock(&lock);
}

hid_device *hid_access_open(const char *path, char reason[HID_REASON_SIZE])
{
    mutex_lock(&lock);
    errno = 0;
    hid_device *device = hid_open_path(path);
    int cause = errno;
    if (device) {
        open_count++;
    } else {
        take_reason(NULL, reason);
    }
    mutex_unlock(&lock);
    errno = cause;
    return device;
}

/* It waits outside the lock, or the window would wait with it. */
int hid_access_read(hid_device *device, uint8_t *bytes, size_t size, int wait_ms,
                    char reason[HID_REASON_SIZE])
{
    int count = hid_read_timeout(device, bytes, size, wait_ms);
    if (count < 0) {
        mutex_lock(&lock);
        take_reason(device, reason);
        mutex_unlock(&lock);
    }
    return count;
}

void hid_access_close(hid_device *device)
{
    mutex_lock(&lock);
    hid_close(device);
    open_count--;
    mutex_unlock(&lock);
}
