/* The EPOC's electrodes and its scale, which the device, the importers and the screens share. */
#pragma once

enum { EPOC_CHANNELS = 14 };

/* One step of the 16-bit scale; raw 0 is 0 µV. */
#define EPOC_MICROVOLTS_PER_STEP (5.0 / 39.0)

/* In the order of Sotto's files. */
extern const char *const epoc_channel_names[EPOC_CHANNELS];

/* For each position on the wire (also the order of CyKit and FEIS), the channel in file order. */
extern const int epoc_wire_order[EPOC_CHANNELS];
