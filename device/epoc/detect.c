#include "device/epoc/detect.h"

enum {
    FEWEST_STEPS = 24, /* noise gives about one in 130 reports */
    WRAP_REACH = 8,    /* reports that may be lost around a wrap */
};

struct evidence {
    size_t steps;     /* times that the counter moved */
    size_t by_one;    /* times that it moved by one */
    bool passed_127;  /* it counted on above 127 */
    bool wrapped_127; /* it counted up to about 127, then on from about 0 */
};

enum report_kind epoc_mode_decode(const struct epoc_mode *mode, const struct wire_report *wire,
                                  struct epoc_report *report)
{
    uint8_t plain[EPOC_REPORT_SIZE];
    epoc_decrypt(&mode->cipher, wire->bytes, plain);
    enum report_kind kind = epoc_report_parse(mode->cipher.variant->layout, plain, report);
    return kind == REPORT_EEG && report->counter >= (int)mode->cycle ? REPORT_INVALID : kind;
}

static struct evidence gather_evidence(const struct epoc_mode *mode,
                                       const struct wire_report *reports, size_t count)
{
    struct evidence evidence = {0};
    int last = -1;
    int streak = 0; /* steps by one that led to `last`; stale reports have at most one */
    for (size_t i = 0; i < count; i++) {
        struct epoc_report report;
        if (epoc_mode_decode(mode, &reports[i], &report) != REPORT_EEG || report.counter == last) {
            continue;
        }
        bool by_one = last >= 0 && report.counter == last + 1;
        bool wraps = last < 128 && report.counter + 128 - last <= WRAP_REACH;
        evidence.steps++;
        evidence.by_one += by_one;
        evidence.passed_127 |= by_one && streak >= 2 && last >= 127;
        evidence.wrapped_127 |= wraps && streak >= 2;
        streak = by_one ? streak + 1 : 0;
        last = report.counter;
    }
    return evidence;
}

bool epoc_detect(const char *serial, const struct wire_report *reports, size_t count,
                 struct epoc_mode *mode)
{
    for (size_t v = 0; v < EPOC_VARIANTS; v++) {
        bool is_14_bit = epoc_variants[v].layout == LAYOUT_14_BIT;
        epoc_cipher_init(&mode->cipher, &epoc_variants[v], serial);
        mode->cycle = is_14_bit ? CYCLE_14_BIT : CYCLE_256_HZ;
        struct evidence evidence = gather_evidence(mode, reports, count);
        if (evidence.by_one < FEWEST_STEPS || 2 * evidence.by_one < evidence.steps) {
            continue;
        }
        if (is_14_bit || evidence.passed_127) {
            return true;
        }
        mode->cycle = CYCLE_128_HZ;
        return evidence.wrapped_127;
    }
    return false;
}
