#include "eeg/epoc_channels.h"

const char *const epoc_channel_names[EPOC_CHANNELS] = {
    "AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4",
};

/* F3 FC5 AF3 F7 T7 P7 O1 O2 P8 T8 F8 AF4 FC6 F4 */
const int epoc_wire_order[EPOC_CHANNELS] = {2, 3, 0, 1, 4, 5, 6, 7, 8, 9, 12, 13, 10, 11};
