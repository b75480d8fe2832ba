/* An EDF or BDF header, checked against the size of its file. */
#pragma once

#include "base/os/bytes.h"
#include "storage/importer.h"

enum signal_use { SIGNAL_UNUSED, SIGNAL_EEG, SIGNAL_EOG, SIGNAL_TRIGGER, SIGNAL_ANNOTATIONS };

struct edf_signal {
    char name[CHANNEL_NAME_SIZE];
    enum signal_use use;
    size_t samples;     /* in a record */
    size_t offset;      /* bytes from the start of a record */
    double digital_min; /* value = lowest + step × (digital − digital_min), in µV for EEG */
    double lowest, step;
};

struct edf_header {
    size_t sample_bytes; /* 2, or 3 in BDF */
    bool discontinuous;
    uint64_t data_offset;
    size_t record_bytes;
    size_t record_count; /* whole records in the file, whatever the header says */
    double record_seconds;
    struct edf_signal *signals; /* the caller frees them */
    size_t signal_count;
};

/* Also gives the recording its start, its origin and the header's warnings. */
bool edf_header_read(struct edf_header *header, const struct import_source *source,
                     struct recording *recording, struct error *error);

/* Copies text that should be UTF-8, taking other bytes as Latin-1 and NUL as a space. `text` needs
 * room for 2 × size + 1 bytes. Returns it trimmed. */
char *edf_decode_text(char *text, const unsigned char *bytes, size_t size);

static inline int32_t edf_digital(const unsigned char *bytes, size_t sample_bytes)
{
    uint16_t low = get_le16(bytes);
    return sample_bytes == 2 ? (int16_t)low : low + (int8_t)bytes[2] * 65536;
}
