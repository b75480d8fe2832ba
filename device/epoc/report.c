#include "device/epoc/report.h"

#include <string.h>

#include "base/memory.h"
#include "base/os/bytes.h"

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
    {"x", "EPOC X", LAYOUT_16_BIT, "abddbabdadcbabbc", 0x55, true},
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

enum {
    TYPE_EEG = 0x10,
    TYPE_MOTION = 0x20,
    MOTION_BYTE = 2,
    STATUS_BYTE = 16,
    STATUS_BIT = 106,
    FIELD_BITS = 14,
    BATTERY_COUNTER_14_BIT = 128,
};

/* Seven channels lie on each side of the status field. */
static size_t byte_of_16_bit(size_t position)
{
    return 2 * position + (position < 7 ? 2 : 4);
}

static size_t bit_of_14_bit(size_t position)
{
    return FIELD_BITS * position + (position < 7 ? 8 : 36);
}

static void write_word(uint8_t *bytes, int value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static uint16_t read_field(const uint8_t *plain, size_t first_bit)
{
    unsigned value = 0;
    for (size_t bit = first_bit; bit < first_bit + FIELD_BITS; bit++) {
        value = value << 1 | (plain[bit / 8] >> (7 - bit % 8) & 1);
    }
    return (uint16_t)value;
}

static void write_field(uint8_t *plain, size_t first_bit, int value)
{
    for (size_t bit = first_bit + FIELD_BITS; bit-- > first_bit; value >>= 1) {
        plain[bit / 8] |= (uint8_t)((value & 1) << (7 - bit % 8));
    }
}

struct motion_names epoc_motion_names(const struct epoc_variant *variant)
{
    static const struct motion_names plus = {
        9, {"GyroX", "GyroY", "GyroZ", "AccelX", "AccelY", "AccelZ", "MagX", "MagY", "MagZ"}};
    /* Only the accelerometer is known, by the gravity that it shows. */
    static const struct motion_names x = {9,
                                          {"Motion1", "Motion2", "Motion3", "AccelX", "AccelY",
                                           "AccelZ", "Motion7", "Motion8", "Motion9"}};
    if (variant->layout == LAYOUT_14_BIT) {
        return (struct motion_names){0};
    }
    return variant->has_x_motion ? x : plus;
}

static struct motion_reading read_motion(const struct epoc_variant *variant, const uint8_t *plain)
{
    struct motion_reading motion = {true};
    size_t low = variant->has_x_motion;
    for (size_t i = 0; i < MOTION_CHANNELS_MAX; i++) {
        const uint8_t *word = plain + MOTION_BYTE + 2 * i;
        motion.values[i] = (int16_t)(word[low] | word[1 - low] << 8);
    }
    return motion;
}

static void write_motion(const struct epoc_variant *variant, const struct motion_reading *motion,
                         uint8_t *plain)
{
    size_t low = variant->has_x_motion;
    for (size_t i = 0; i < MOTION_CHANNELS_MAX; i++) {
        uint8_t *word = plain + MOTION_BYTE + 2 * i;
        word[low] = (uint8_t)motion->values[i];
        word[1 - low] = (uint8_t)((uint16_t)motion->values[i] >> 8);
    }
}

enum report_kind epoc_report_parse(const struct epoc_variant *variant,
                                   const uint8_t plain[EPOC_REPORT_SIZE],
                                   struct epoc_report *report)
{
    report->motion = (struct motion_reading){0};
    if (variant->layout == LAYOUT_14_BIT) {
        bool battery = plain[0] >= BATTERY_COUNTER_14_BIT;
        report->counter = battery ? BATTERY_COUNTER_14_BIT : plain[0];
        report->status = battery ? plain[0] : read_field(plain, STATUS_BIT);
        for (size_t i = 0; i < EPOC_CHANNELS; i++) {
            report->raw[epoc_wire_order[i]] = (uint16_t)(4 * read_field(plain, bit_of_14_bit(i)));
        }
        return REPORT_EEG;
    }
    if (plain[1] == TYPE_MOTION) {
        report->motion = read_motion(variant, plain);
        return REPORT_MOTION;
    }
    if (plain[1] != TYPE_EEG) {
        return REPORT_INVALID;
    }
    report->counter = plain[0];
    report->status = get_le16(plain + STATUS_BYTE);
    for (size_t i = 0; i < EPOC_CHANNELS; i++) {
        report->raw[epoc_wire_order[i]] = get_le16(plain + byte_of_16_bit(i));
    }
    return REPORT_EEG;
}

void epoc_report_pack(const struct epoc_variant *variant, enum report_kind kind,
                      const struct epoc_report *report, uint8_t plain[EPOC_REPORT_SIZE])
{
    enum epoc_layout layout = variant->layout;
    memset(plain, 0, EPOC_REPORT_SIZE);
    plain[0] = (uint8_t)report->counter;
    if (kind == REPORT_MOTION) {
        plain[1] = TYPE_MOTION;
        write_motion(variant, &report->motion, plain);
        return;
    }
    if (layout == LAYOUT_16_BIT) {
        plain[1] = TYPE_EEG;
        write_word(plain + STATUS_BYTE, report->status);
    } else if (report->counter == BATTERY_COUNTER_14_BIT) {
        plain[0] = (uint8_t)report->status;
    } else {
        write_field(plain, STATUS_BIT, report->status);
    }
    for (size_t i = 0; i < EPOC_CHANNELS; i++) {
        uint16_t raw = report->raw[epoc_wire_order[i]];
        if (layout == LAYOUT_16_BIT) {
            write_word(plain + byte_of_16_bit(i), raw);
        } else {
            write_field(plain, bit_of_14_bit(i), raw / 4);
        }
    }
}

struct battery_range {
    int empty, full;
};

static const struct battery_range battery_14_bit = {225, 248};
static const struct battery_range battery_low = {45, 58}, battery_high = {92, 117};

/* A 16-bit headset may use either range at either rate, so only the value tells which. */
static struct battery_range battery_range(enum epoc_cycle cycle, int status)
{
    if (cycle == CYCLE_14_BIT) {
        return battery_14_bit;
    }
    return status < 64 ? battery_low : battery_high;
}

int epoc_battery_status(enum epoc_cycle cycle, double level)
{
    struct battery_range range = battery_range(cycle, battery_high.full);
    return range.empty + (int)lround(level * (range.full - range.empty));
}

static enum contact grade_contact(int status, enum epoc_cycle cycle)
{
    if (status >= (cycle == CYCLE_14_BIT ? 430 : 385)) {
        return CONTACT_GOOD;
    }
    if (status >= 159) {
        return CONTACT_FAIR;
    }
    return status >= 50 ? CONTACT_POOR : CONTACT_NONE;
}

struct telemetry epoc_report_telemetry(const struct epoc_report *report, enum epoc_cycle cycle)
{
    struct telemetry telemetry = NO_TELEMETRY;
    telemetry.motion = report->motion;
    if (report->counter < EPOC_CHANNELS) {
        telemetry.contact_channel = epoc_wire_order[report->counter];
        telemetry.contact = grade_contact(report->status, cycle);
    } else if (report->counter == (int)cycle - 1) {
        struct battery_range range = battery_range(cycle, report->status);
        int percent = 100 * (report->status - range.empty) / (range.full - range.empty);
        telemetry.battery = CLAMP(percent, 0, 100);
    }
    return telemetry;
}

double epoc_cycle_rate(enum epoc_cycle cycle)
{
    return cycle == CYCLE_256_HZ ? 256 : 128;
}

int epoc_counter_step(enum epoc_cycle cycle, int from, int to)
{
    int length = (int)cycle;
    return ((to - from) % length + length) % length;
}
