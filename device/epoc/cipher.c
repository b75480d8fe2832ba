#include "device/epoc/cipher.h"

#include <string.h>

const struct epoc_variant epoc_variants[EPOC_VARIANTS] = {
    {"plus", "EPOC+ 16-bit", LAYOUT_16_BIT, "abbcccbdadbbddba"},
    {"premium", "EPOC+ 16-bit, premium dongle", LAYOUT_16_BIT, "babacdcddcdcabab"},
    {"plus14",
     "EPOC+ 14-bit",
     LAYOUT_14_BIT,
     {'a', 0, 'b', 0x15, 'c', 0, 'd', 0x0C, 'c', 0, 'b', 0x44, 'a', 0, 'b', 0x58}},
    {"consumer",
     "EPOC consumer",
     LAYOUT_14_BIT,
     {'a', 0, 'b', 0x54, 'c', 0x10, 'd', 0x42, 'a', 0, 'b', 0x48, 'c', 0, 'd', 0x50}},
    {"research",
     "EPOC research",
     LAYOUT_14_BIT,
     {'a', 0, 'b', 0x48, 'a', 0, 'b', 0x54, 'c', 0x10, 'd', 0x42, 'c', 0, 'd', 0x50}},
    {"x", "EPOC X", LAYOUT_16_BIT, "abddbabdadcbabbc", 0x55},
};

bool epoc_serial_is_usable(const char *serial)
{
    return strlen(serial) >= 4 && strlen(serial) < EPOC_SERIAL_SIZE;
}

void epoc_cipher_init(struct epoc_cipher *cipher, const struct epoc_variant *variant,
                      const char *serial)
{
    const char *last = serial + strlen(serial) - 1;
    uint8_t key[AES128_KEY_SIZE];
    for (size_t i = 0; i < sizeof key; i++) {
        uint8_t part = variant->key[i];
        key[i] = part >= 'a' && part <= 'd' ? (uint8_t)last['a' - part] : part;
    }
    cipher->variant = variant;
    aes128_set_encrypt_key(&cipher->forward, key);
    aes128_set_decrypt_key(&cipher->backward, key);
}

static void apply_mask(uint8_t mask, const uint8_t *from, uint8_t *to)
{
    for (size_t i = 0; i < EPOC_REPORT_SIZE; i++) {
        to[i] = from[i] ^ mask;
    }
}

void epoc_decrypt(const struct epoc_cipher *cipher, const uint8_t wire[EPOC_REPORT_SIZE],
                  uint8_t plain[EPOC_REPORT_SIZE])
{
    apply_mask(cipher->variant->mask, wire, plain);
    aes128_decrypt(&cipher->backward, EPOC_REPORT_SIZE, plain, plain);
}

void epoc_encrypt(const struct epoc_cipher *cipher, const uint8_t plain[EPOC_REPORT_SIZE],
                  uint8_t wire[EPOC_REPORT_SIZE])
{
    aes128_encrypt(&cipher->forward, EPOC_REPORT_SIZE, wire, plain);
    apply_mask(cipher->variant->mask, wire, wire);
}
