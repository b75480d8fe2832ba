/* Finds the Emotiv dongles on the USB bus, and tries one out. Only one thread at a time may list or
 * open them. */
#pragma once

#include "device/device.h"
#include "device/epoc/cipher.h"

enum { DONGLES_MAX = 8, DONGLE_INTERFACES_MAX = 4 };

struct dongle {
    char serial[EPOC_SERIAL_SIZE];
    char product[64];
    bool on_cable;                          /* the headset itself, which sends no EEG that way */
    char paths[DONGLE_INTERFACES_MAX][128]; /* the likeliest to stream comes first */
    size_t path_count;
};

struct dongle_list {
    struct dongle dongles[DONGLES_MAX];
    size_t count;
};

void dongle_list_scan(struct dongle_list *list);

/* Picks the dongle with this serial, or the only one if `serial` is "". Returns STREAM_CONNECTING,
 * or the obstacle with its remedy in `error`. */
enum stream_state dongle_list_choose(const struct dongle_list *list, const char *serial,
                                     const struct dongle **chosen, struct error *error);

/* What a dongle was found to stream. The format is set only if the state is STREAM_LIVE. */
struct dongle_probe {
    struct device_status status;
    struct stream_format format;
};

/* Listens until the stream is understood. With a `capture_path`, listens for `seconds` instead, and
 * saves the reports there. */
bool dongle_probe(const struct dongle *dongle, const char *capture_path, double seconds,
                  struct dongle_probe *probe, struct error *error);
