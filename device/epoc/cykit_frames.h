/* The frames of CyKit's OpenViBE stream. Its flags and model number choose their shape, and the
 * stream does not say which, so the shape is told from the values. A frame is, all big-endian:
 *
 *     counter, 16      unless `nocounter`; models 1 and 2 send the counter alone
 *     14 channels      µV; models 1 and 2 send the 14-bit converter's counts
 *     2 status bytes   unless `nobattery`; never from models 1 and 2
 *
 * Each value is a 32-bit float, or with `integer` a 16-bit integer. */
#pragma once

#include "device/epoc/report.h"

enum { CYKIT_FRAME_SIZE_MAX = 4 * (EPOC_CHANNELS + 4) };

struct cykit_shape {
    size_t value_size;    /* bytes */
    size_t before, after; /* values on each side of the channels */
    bool is_counts;
    int cycle; /* the counter's length, or 0 with none */
};

struct cykit_frame {
    float values[EPOC_CHANNELS]; /* µV, in file order */
    int counter, status;         /* 0 where the shape has none */
};

size_t cykit_frame_size(const struct cykit_shape *shape);

/* The length of the lines of text with which the stream opens, unless `noheader`. */
size_t cykit_header_size(const uint8_t *bytes, size_t size);

/* Where the first whole frame starts, in bytes that lie `position` into the frames. */
size_t cykit_first_frame(const struct cykit_shape *shape, size_t position);

/* Give it a second or more of the stream. False unless the shape and the unit are certain. */
bool cykit_find_shape(const uint8_t *bytes, size_t size, size_t position,
                      struct cykit_shape *shape);

/* False if the bytes are no frame of this shape. */
bool cykit_frame_parse(const struct cykit_shape *shape, const uint8_t *bytes,
                       struct cykit_frame *frame);
