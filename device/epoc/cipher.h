/* The EPOC variants, and the AES key that each builds from its dongle's serial. */
#pragma once

#include <nettle/aes.h>
#include <stdbool.h>
#include <stdint.h>

enum { EPOC_REPORT_SIZE = 32, EPOC_VARIANTS = 6, EPOC_SERIAL_SIZE = 64 };

enum epoc_layout { LAYOUT_16_BIT, LAYOUT_14_BIT };

struct epoc_variant {
    const char *id; /* for the simulator's `variant` setting */
    const char *name;
    enum epoc_layout layout;
    /* 'a' to 'd' stand for the serial's last to fourth-last characters; no fixed byte is one. */
    uint8_t key[AES128_KEY_SIZE];
    uint8_t mask; /* XORed with every encrypted byte */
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
