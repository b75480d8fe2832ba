/* The fixed layout of an EDF or BDF header (Kemp et al. 1992; Kemp and Olivan 2003). */
#pragma once

enum {
    EDF_BLOCK = 256, /* bytes of the general header, and of each signal's part */
    EDF_NUMBER_WIDTH = 8,
    EDF_LABEL_WIDTH = 16,
    EDF_TEXT_WIDTH = 80,
    EDF_DIGITAL_MIN = -32768,
    EDF_STEPS = 65535,
    EDF_RECORD_BYTES_MAX = 61440,
    EDF_FIRST_YEAR = 1985, /* two-digit years run from it to 2084 */
};

/* Signal fields, in order. Each is stored for every signal before the next begins. */
enum edf_field {
    EDF_LABEL,
    EDF_TRANSDUCER,
    EDF_UNIT,
    EDF_PHYSICAL_MIN,
    EDF_PHYSICAL_MAX,
    EDF_DIGITAL_LOW,
    EDF_DIGITAL_HIGH,
    EDF_PREFILTER,
    EDF_SAMPLES,
    EDF_RESERVED,
    EDF_FIELD_COUNT,
};

static const int edf_field_widths[EDF_FIELD_COUNT] = {16, 80, 8, 8, 8, 8, 8, 80, 8, 32};

/* Inside a time-stamped annotation list (TAL). */
#define TAL_BEFORE_DURATION "\x15"
#define TAL_AFTER_TEXT "\x14"

/* The equipment subfield of Sotto's files. The origin follows it unless the data was measured. */
#define EDF_EQUIPMENT "Sotto"
