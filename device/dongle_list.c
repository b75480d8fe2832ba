#include "device/dongle_list.h"

#include <hidapi.h>
#include <string.h>
#include <wchar.h>

#include "base/text.h"

enum { STREAMING_INTERFACE = 1 };

static bool is_emotiv(const struct hid_device_info *info)
{
    return (info->vendor_id == 0x1234 && info->product_id == 0xED02) ||
           (info->vendor_id == 0x21A1 && info->product_id == 0x0001) ||
           (info->manufacturer_string && wcsstr(info->manufacturer_string, L"Emotiv"));
}

static void copy_as_ascii(char *buffer, size_t size, const wchar_t *wide)
{
    size_t length = 0;
    for (; wide && wide[length] && length + 1 < size; length++) {
        buffer[length] = (char)(wide[length] >= ' ' && wide[length] < 0x7F ? wide[length] : '?');
    }
    buffer[length] = '\0';
}

/* Both interfaces of a dongle carry its serial. NULL if the list is full. */
static struct dongle *entry_for(struct dongle_list *list, const struct hid_device_info *info)
{
    struct dongle found = {0};
    copy_as_ascii(found.serial, sizeof found.serial, info->serial_number);
    copy_as_ascii(found.product, sizeof found.product, info->product_string);
    found.on_cable = strcmp(found.product, "EPOC+") == 0;
    for (size_t i = 0; i < list->count; i++) {
        struct dongle *known = &list->dongles[i];
        if (strcmp(known->serial, found.serial) == 0 && known->on_cable == found.on_cable) {
            return known;
        }
    }
    if (list->count == DONGLES_MAX) {
        return NULL;
    }
    list->dongles[list->count] = found;
    return &list->dongles[list->count++];
}

static void add_path(struct dongle *dongle, const struct hid_device_info *info)
{
    /* hidapi lists a path once for each usage in its descriptor. */
    for (size_t i = 0; i < dongle->path_count; i++) {
        if (strcmp(dongle->paths[i], info->path) == 0) {
            return;
        }
    }
    if (dongle->path_count == DONGLE_INTERFACES_MAX) {
        return;
    }
    size_t place = dongle->path_count++;
    if (info->interface_number == STREAMING_INTERFACE) {
        memmove(dongle->paths[1], dongle->paths[0], place * sizeof *dongle->paths);
        place = 0;
    }
    text_copy(dongle->paths[place], sizeof *dongle->paths, info->path);
}

void dongle_list_scan(struct dongle_list *list)
{
    list->count = 0;
    struct hid_device_info *all = hid_enumerate(0, 0);
    for (const struct hid_device_info *info = all; info; info = info->next) {
        struct dongle *dongle = info->path && is_emotiv(info) ? entry_for(list, info) : NULL;
        if (dongle) {
            add_path(dongle, info);
        }
    }
    hid_free_enumeration(all);
}

enum stream_state dongle_list_choose(const struct dongle_list *list, const char *serial,
                                     const struct dongle **chosen, struct error *error)
{
    char serials[DONGLES_MAX * EPOC_SERIAL_SIZE] = "";
    size_t matches = 0;
    for (size_t i = 0; i < list->count; i++) {
        const struct dongle *dongle = &list->dongles[i];
        if (!dongle->on_cable && (!*serial || strcmp(dongle->serial, serial) == 0)) {
            text_append(serials, sizeof serials, "%s%s", matches++ ? ", " : "", dongle->serial);
            *chosen = dongle;
        }
    }
    if (matches == 1) {
        return STREAM_CONNECTING;
    }
    if (matches > 1) {
        error_set(error, ERROR_FAILED,
                  "%zu dongles are plugged in (%s). Unplug all but one, or choose one with "
                  "--source auto:SERIAL (--serial for a capture).",
                  matches, serials);
        return STREAM_SEVERAL_DONGLES;
    }
    for (size_t i = 0; i < list->count; i++) {
        if (list->dongles[i].on_cable) {
            error_set(error, ERROR_FAILED,
                      "The headset is on its charging cable, which carries no EEG. Unplug the "
                      "cable and use the dongle.");
            return STREAM_ON_CABLE;
        }
    }
    error_set(error, ERROR_FAILED, "No Emotiv dongle%s%s is plugged in. Plug it into a USB port.",
              *serial ? " with serial " : "", serial);
    return STREAM_NO_DONGLE;
}
