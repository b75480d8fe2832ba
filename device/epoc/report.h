/* The two layouts of a decrypted report. */
#pragma once

#include "device/epoc/cipher.h"
#include "device/epoc/profile.h"

/* A report as it left the dongle. */
struct wire_report {
    uint8_t bytes[EPOC_REPORT_SIZE];
    tick_t arrival;
};

/* The reports in one cycle of the counter tell the layout and the rate. */
enum epoc_cycle { CYCLE_128_HZ = 128, CYCLE_14_BIT = 129, CYCLE_256_HZ = 256 };

enum report_kind { REPORT_EEG, REPORT_MOTION, REPORT_INVALID };

struct epoc_report {
    int counter;                 /* 0 to cycle - 1 */
    uint16_t raw[EPOC_CHANNELS]; /* in file order, on the 16-bit scale */
    int status;                  /* contact or battery, by the counter */
};

enum report_kind epoc_report_parse(enum epoc_layout layout, const uint8_t plain[EPOC_REPORT_SIZE],
                                   struct epoc_report *report);

/* The reverse, for the simulator. Motion reports exist in the 16-bit layout only. */
void epoc_report_pack(enum epoc_layout layout, enum report_kind kind,
                      const struct epoc_report *report, uint8_t plain[EPOC_REPORT_SIZE]);

struct telemetry epoc_report_telemetry(const struct epoc_report *report, enum epoc_cycle cycle);

/* The status field that stands for this battery level, 0 to 1. */
int epoc_battery_status(enum epoc_cycle cycle, double level);

double epoc_cycle_rate(enum epoc_cycle cycle);

/* How far the counter moved, 0 to cycle - 1. */
int epoc_counter_step(enum epoc_cycle cycle, int from, int to);
