/* A dongle's report: the AES key that each EPOC variant builds from the dongle's serial, and the
 * two layouts of the decrypted bytes. */
#pragma once

#include <nettle/aes.h>

#include "device/epoc/profile.h"

enum { EPOC_REPORT_SIZE = 32, EPOC_VARIANTS = 6, EPOC_SERIAL_SIZE = 64 };

enum epoc_layout { LAYOUT_16_BIT, LAYOUT_14_BIT };

struct epoc_variant {
    const char *id; /* for the simulator's `variant` setting */
    const char *name;
    enum epoc_layout layout;
    /* 'a' to 'd' stand for the serial's last to fourth-last characters; no fixed byte is one. */
    uint8_t key[AES128_KEY_SIZE];
    uint8_t mask;      /* XORed with every encrypted byte */
    bool has_x_motion; /* its motion reports are big-endian, and have no gyroscope */
};

extern const struct epoc_variant epoc_variants[EPOC_VARIANTS];

struct epoc_cipher {
    const struct epoc_variant *variant;
    struct aes128_ctx forward, backward;
};

/* A key needs the serial's last four characters. */
bool epoc_serial_is_usable(const char *serial);

void epoc_cipher_init(struct epoc_cipher *cipher, const struct epoc_variant *variant,
                      const char *serial);
void epoc_decrypt(const struct epoc_cipher *cipher, const uint8_t wire[EPOC_REPORT_SIZE],
                  uint8_t plain[EPOC_REPORT_SIZE]);
void epoc_encrypt(const struct epoc_cipher *cipher, const uint8_t plain[EPOC_REPORT_SIZE],
                  uint8_t wire[EPOC_REPORT_SIZE]);

/* A report as it left the dongle. */
struct wire_report {
    uint8_t bytes[EPOC_REPORT_SIZE];
    tick_t arrival;
    bool queued; /* it may have waited to be read, and so have come well before `arrival` */
};

/* The reports in one cycle of the counter tell the layout and the rate. */
enum epoc_cycle { CYCLE_128_HZ = 128, CYCLE_14_BIT = 129, CYCLE_256_HZ = 256 };

enum report_kind { REPORT_EEG, REPORT_MOTION, REPORT_INVALID };

struct epoc_report {
    int counter;                  /* 0 to cycle - 1 */
    uint16_t raw[EPOC_CHANNELS];  /* in file order, on the 16-bit scale */
    int status;                   /* contact or battery, by the counter */
    struct motion_reading motion; /* a motion report's own, or the one before an EEG report */
};

enum report_kind epoc_report_parse(const struct epoc_variant *variant,
                                   const uint8_t plain[EPOC_REPORT_SIZE],
                                   struct epoc_report *report);

/* The reverse, for the simulator. Motion reports exist in the 16-bit layout only. */
void epoc_report_pack(const struct epoc_variant *variant, enum report_kind kind,
                      const struct epoc_report *report, uint8_t plain[EPOC_REPORT_SIZE]);

/* What each value of a motion report is. */
struct motion_names epoc_motion_names(const struct epoc_variant *variant);

struct telemetry epoc_report_telemetry(const struct epoc_report *report, enum epoc_cycle cycle);

/* The status field that stands for this battery level, 0 to 1. */
int epoc_battery_status(enum epoc_cycle cycle, double level);

double epoc_cycle_rate(enum epoc_cycle cycle);

/* How far the counter moved, 0 to cycle - 1. */
int epoc_counter_step(enum epoc_cycle cycle, int from, int to);
