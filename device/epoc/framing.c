#include "device/epoc/framing.h"

#include <string.h>

size_t framing_room(const struct framing *framing)
{
    return framing->frame_size ? framing->frame_size - framing->count : FRAME_SIZE_MAX;
}

void framing_add(struct framing *framing, size_t size)
{
    bool has_id = size == FRAME_SIZE_MAX && framing->bytes[framing->count] == 0;
    if (!framing->frame_size && size < EPOC_REPORT_SIZE) {
        return; /* not an EEG report */
    }
    framing->count += size;
    if (!framing->frame_size && !has_id) {
        framing->frame_size = EPOC_REPORT_SIZE;
    } else if (!framing->frame_size && framing->count == sizeof framing->bytes) {
        framing->frame_size = FRAME_SIZE_MAX;
    }
}

bool framing_take(struct framing *framing, uint8_t report[EPOC_REPORT_SIZE])
{
    size_t size = framing->frame_size;
    if (size == 0 || framing->count < size) {
        return false;
    }
    memcpy(report, framing->bytes + size - EPOC_REPORT_SIZE, EPOC_REPORT_SIZE);
    framing->count -= size;
    memmove(framing->bytes, framing->bytes + size, framing->count);
    return true;
}
