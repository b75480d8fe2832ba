/* Finds the Emotiv dongles on the USB bus, tries one out, and splits its bytes into reports. */
#pragma once

#include "base/progress.h"
#include "device/device.h"
#include "device/epoc/hid_access.h"
#include "device/epoc/report.h"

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
    char failure[HID_REASON_SIZE]; /* why the bus could not be listed, or "" */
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

enum { LONGEST_PROBE_SECONDS = 8 }; /* noise at 128 Hz takes 5 to be sure of */

/* Listens to any source until its stream is understood, for `seconds` at most; or, if it is being
 * captured, for all of them. */
bool source_probe(const struct source_settings *settings, double seconds, struct progress *progress,
                  struct dongle_probe *probe, struct error *error);

/* The same for one dongle. With a `capture_path`, listens for `seconds` and saves the reports. */
bool dongle_probe(const struct dongle *dongle, const char *capture_path, double seconds,
                  struct dongle_probe *probe, struct error *error);

enum { FRAMING_EVIDENCE = 3, FRAME_SIZE_MAX = EPOC_REPORT_SIZE + 1 };

/* Finds the reports in what is read from a dongle. They are 32 bytes, but some platforms put a zero
 * report id before each, and a bridged or virtual device may run them together. Zero it at every
 * connect. */
struct framing {
    uint8_t bytes[FRAMING_EVIDENCE * FRAME_SIZE_MAX];
    size_t count;
    size_t frame_size; /* 0 until known */
};

/* Read at most this much to `bytes + count`, tell framing_add how much came, then take reports. */
size_t framing_room(const struct framing *framing);
void framing_add(struct framing *framing, size_t size);
bool framing_take(struct framing *framing, uint8_t report[EPOC_REPORT_SIZE]);
