/* Finds the reports in what is read from a dongle. They are 32 bytes, but some platforms put a zero
 * report id before each, and a bridged or virtual device may run them together. */
#pragma once

#include <stddef.h>

#include "device/epoc/cipher.h"

enum { FRAMING_EVIDENCE = 3, FRAME_SIZE_MAX = EPOC_REPORT_SIZE + 1 };

/* Zero it at every connect. */
struct framing {
    uint8_t bytes[FRAMING_EVIDENCE * FRAME_SIZE_MAX];
    size_t count;
    size_t frame_size; /* 0 until known */
};

/* Read at most this much to `bytes + count`, tell framing_add how much came, then take reports. */
size_t framing_room(const struct framing *framing);
void framing_add(struct framing *framing, size_t size);
bool framing_take(struct framing *framing, uint8_t report[EPOC_REPORT_SIZE]);
