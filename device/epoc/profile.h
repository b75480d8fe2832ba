/* What the Emotiv EPOC family is: its profile, its electrodes and its scale. */
#pragma once

#include "device/stream.h"

enum { EPOC_CHANNELS = 14 };

/* One step of the 16-bit scale; raw 0 is 0 µV. */
#define EPOC_MICROVOLTS_PER_STEP (5.0 / 39.0)

/* In the order of Sotto's files. */
extern const char *const epoc_channel_names[EPOC_CHANNELS];

/* For each position on the wire (also the order of CyKit and FEIS), the channel in file order. */
extern const int epoc_wire_order[EPOC_CHANNELS];

/* Its model is empty: the variant is known only once a stream has been identified. */
extern const struct headset_profile epoc_profile;

/* The EPOC's profile and its 14 channels. `on_scale` is false where another program has converted
 * the values, so that neither their step nor their range is known. */
void epoc_stream_format(struct stream_format *format, const char *model, double rate,
                        bool on_scale);
