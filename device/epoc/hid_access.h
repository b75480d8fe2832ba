/* Every call to hidapi. It keeps state of its own with no lock, so these take turns, and any thread
 * may call them. A call that fails copies hidapi's reason, which is "" if it gives none. */
#pragma once

#include <hidapi.h>
#include <stdbool.h>
#include <stdint.h>

enum { HID_REASON_SIZE = 160 };

/* Shows `visit` the HID devices. While one is open, the list is the one that it was found in, so
 * that a listing never runs beside a read or delays it. An empty bus is no failure. */
void hid_access_list(void (*visit)(void *context, const struct hid_device_info *all), void *context,
                     char reason[HID_REASON_SIZE]);

/* NULL on failure, with errno as the system left it. */
hid_device *hid_access_open(const char *path, char reason[HID_REASON_SIZE]);

/* Bytes read, or -1. Only the thread that opened a device may read and close it. */
int hid_access_read(hid_device *device, uint8_t *bytes, size_t size, int wait_ms,
                    char reason[HID_REASON_SIZE]);
void hid_access_close(hid_device *device);

/* One of hidapi's texts, which may be NULL, with "?" for what is not ASCII. */
void hid_text_copy(char *buffer, size_t size, const wchar_t *wide);
