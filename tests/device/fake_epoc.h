/* A headset for tests, written from the protocol's description and sharing no code with Sotto's
 * decoder. Its serial is UD20160103001874. */
#pragma once

#include <stdint.h>

#define FAKE_SERIAL "UD20160103001874"

enum { FAKE_VARIANTS = 6, FAKE_CHANNELS = 14 };

struct fake_epoc {
    int variant; /* in the order of Sotto's table */
    int rate;
};

int fake_epoc_cycle(struct fake_epoc epoc);

/* A smooth signal that also spells out the sample's number: on the 16-bit scale, a multiple of 4,
 * for a channel in file order. */
uint16_t fake_epoc_value(int64_t number, int channel);

/* Encrypts the report of sample `number`. `raw` is in file order; NULL gives fake_epoc_value. */
void fake_epoc_report(struct fake_epoc epoc, int64_t number, const uint16_t *raw, uint8_t wire[32]);

void fake_epoc_motion(struct fake_epoc epoc, int counter, uint8_t wire[32]);
