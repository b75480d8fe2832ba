#include "tests/device/fake_epoc.h"

#include <math.h>
#include <nettle/aes.h>
#include <stdbool.h>

/* With a b c d = 4 7 8 1, the serial's last characters. */
static const uint8_t keys[FAKE_VARIANTS][16] = {
    "4778887141771174",
    "7474818118184747",
    {'4', 0x00, '7', 0x15, '8', 0x00, '1', 0x0c, '8', 0x00, '7', 0x44, '4', 0x00, '7', 0x58},
    {'4', 0x00, '7', 0x54, '8', 0x10, '1', 0x42, '4', 0x00, '7', 0x48, '8', 0x00, '1', 0x50},
    {'4', 0x00, '7', 0x48, '4', 0x00, '7', 0x54, '8', 0x10, '1', 0x42, '8', 0x00, '1', 0x50},
    "4711747141874778",
};

/* Where each channel lies, in file order: AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4. */
static const int first_byte[FAKE_CHANNELS] = {6, 8, 2, 4, 10, 12, 14, 18, 20, 22, 28, 30, 24, 26};
static const int first_bit[FAKE_CHANNELS] = {36,  50,  8,   22,  64,  78,  92,
                                             134, 148, 162, 204, 218, 176, 190};

static bool is_14_bit(struct fake_epoc epoc)
{
    return epoc.variant >= 2 && epoc.variant <= 4;
}

int fake_epoc_cycle(struct fake_epoc epoc)
{
    return is_14_bit(epoc) ? 129 : epoc.rate;
}

uint16_t fake_epoc_value(int64_t number, int channel)
{
    /* The last three channels carry the number in base 32, under the same wave. */
    long digit = channel >= 11 ? (long)(number >> 5 * (channel - 11) & 31) : 0;
    long wave = lround(60 * sin((double)(number % 64) * M_PI / 32));
    return (uint16_t)(4 * (8000 + 16 * channel + wave + digit));
}

static void encrypt(struct fake_epoc epoc, const uint8_t plain[32], uint8_t wire[32])
{
    struct aes128_ctx aes;
    aes128_set_encrypt_key(&aes, keys[epoc.variant]);
    aes128_encrypt(&aes, 32, wire, plain);
    for (int i = 0; epoc.variant == 5 && i < 32; i++) {
        wire[i] ^= 0x55;
    }
}

static void put_bits(uint8_t *plain, int start, unsigned value)
{
    for (int i = 0; i < 14; i++) {
        if (value & 1U << (13 - i)) {
            plain[(start + i) / 8] |= (uint8_t)(0x80 >> (start + i) % 8);
        }
    }
}

static void put_word(uint8_t *plain, int start, unsigned value)
{
    plain[start] = (uint8_t)(value % 256);
    plain[start + 1] = (uint8_t)(value / 256);
}

void fake_epoc_report(struct fake_epoc epoc, int64_t number, const uint16_t *raw, uint8_t wire[32])
{
    int counter = (int)(number % fake_epoc_cycle(epoc));
    bool last = counter == fake_epoc_cycle(epoc) - 1;
    uint8_t plain[32] = {(uint8_t)counter};
    if (is_14_bit(epoc)) {
        plain[0] = last ? 248 : plain[0];
        put_bits(plain, 106, 500);
    } else {
        plain[1] = 0x10;
        put_word(plain, 16, !last ? 500 : epoc.rate == 256 ? 117 : 58);
    }
    for (int c = 0; c < FAKE_CHANNELS; c++) {
        unsigned value = raw ? raw[c] : fake_epoc_value(number, c);
        if (is_14_bit(epoc)) {
            put_bits(plain, first_bit[c], value / 4);
        } else {
            put_word(plain, first_byte[c], value);
        }
    }
    encrypt(epoc, plain, wire);
}

void fake_epoc_motion(struct fake_epoc epoc, int counter, uint8_t wire[32])
{
    const uint8_t plain[32] = {(uint8_t)counter, 0x20, 1, 2, 3, 4};
    encrypt(epoc, plain, wire);
}
