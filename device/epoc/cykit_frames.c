#include "device/epoc/cykit_frames.h"

#include <string.h>

#include "base/memory.h"
#include "base/os/bytes.h"

enum { EEG_TYPE = 16, HIGHEST_COUNT = 16383, FEWEST_FRAMES = 64, WIDEST_FRAME = 40 };

static const double microvolts_a_count = 4 * EPOC_MICROVOLTS_PER_STEP;
static const double highest_microvolts = 8403;

/* An EPOC rests at the middle of its range: near 4200 µV, which is 8192 counts. */
static const struct level {
    double lowest, highest;
} resting_microvolts = {2500, 6000}, resting_counts = {7000, 10000};

size_t cykit_frame_size(const struct cykit_shape *shape)
{
    return shape->value_size * (shape->before + EPOC_CHANNELS + shape->after);
}

size_t cykit_header_size(const uint8_t *bytes, size_t size)
{
    static const char opening[] = "CyKITv2:::";
    size_t at = 0;
    while (size - at >= sizeof opening && memcmp(bytes + at, opening, strlen(opening)) == 0) {
        const uint8_t *end = memchr(bytes + at, '\n', size - at);
        if (!end) {
            break;
        }
        at = (size_t)(end + 1 - bytes);
    }
    return at;
}

size_t cykit_first_frame(const struct cykit_shape *shape, size_t position)
{
    size_t size = cykit_frame_size(shape);
    return (size - position % size) % size;
}

static double value_at(const struct cykit_shape *shape, const uint8_t *bytes, size_t index)
{
    const uint8_t *at = bytes + index * shape->value_size;
    if (shape->value_size == 2) {
        return (int16_t)(at[0] << 8 | at[1]);
    }
    uint32_t bits = get_be32(at);
    float value;
    memcpy(&value, &bits, sizeof bits);
    return value;
}

static bool is_whole_up_to(double value, double highest)
{
    return value >= 0 && value <= highest && value == floor(value);
}

/* Integers or text, taken for floats, come out tiny or huge. */
static bool is_channel_value(const struct cykit_shape *shape, double value)
{
    if (shape->is_counts || shape->value_size == 2) {
        return is_whole_up_to(value, shape->is_counts ? HIGHEST_COUNT : highest_microvolts);
    }
    return value == 0 || (fabs(value) > 1e-9 && fabs(value) < 1e5);
}

bool cykit_frame_parse(const struct cykit_shape *shape, const uint8_t *bytes,
                       struct cykit_frame *frame)
{
    size_t end = shape->before + EPOC_CHANNELS;
    for (size_t i = 0; i < end + shape->after; i++) {
        double value = value_at(shape, bytes, i);
        bool is_channel = i >= shape->before && i < end;
        if (!(is_channel ? is_channel_value(shape, value) : is_whole_up_to(value, UINT8_MAX))) {
            return false;
        }
        if (is_channel) {
            frame->values[epoc_wire_order[i - shape->before]] =
                (float)(shape->is_counts ? value * microvolts_a_count : value);
        }
    }
    frame->counter = shape->before ? (int)value_at(shape, bytes, 0) : 0;
    frame->status = shape->after
                        ? (int)(value_at(shape, bytes, end) + 256 * value_at(shape, bytes, end + 1))
                        : 0;
    if (shape->before == 1 && frame->counter >= CYCLE_14_BIT - 1) {
        frame->status = frame->counter; /* the battery takes the last count's place */
        frame->counter = CYCLE_14_BIT - 1;
    }
    return shape->before < 2 || value_at(shape, bytes, 1) == EEG_TYPE;
}

struct evidence {
    size_t frames, by_one, values;
    size_t fractions;                  /* values that are not whole */
    size_t resting, beyond_microvolts; /* values at the level of the shape's unit, and above 8403 */
    size_t railed;                     /* values at the top of the range of µV */
    int highest_counter;
};

/* False if any frame does not fit the shape. */
static bool gather(const struct cykit_shape *shape, const uint8_t *bytes, size_t size,
                   struct evidence *evidence)
{
    const struct level *level = shape->is_counts ? &resting_counts : &resting_microvolts;
    size_t frame_size = cykit_frame_size(shape);
    int last = -1;
    for (size_t at = 0; at + frame_size <= size; at += frame_size) {
        struct cykit_frame frame;
        if (!cykit_frame_parse(shape, bytes + at, &frame)) {
            return false;
        }
        evidence->frames++;
        evidence->by_one += frame.counter == last + 1;
        evidence->highest_counter = MAX(evidence->highest_counter, frame.counter);
        last = frame.counter;
        for (size_t c = 0; c < EPOC_CHANNELS; c++) {
            double value = value_at(shape, bytes + at, shape->before + c);
            evidence->values++;
            evidence->fractions += value != floor(value) && fabs(value) > 0.01;
            evidence->resting += value >= level->lowest && value <= level->highest;
            evidence->beyond_microvolts += value > highest_microvolts;
            evidence->railed += fabs(value - highest_microvolts) <= 2;
        }
    }
    return evidence->frames >= FEWEST_FRAMES;
}

/* Counts are always whole. Whole numbers may be either unit, so their level must tell. */
static bool unit_is_certain(const struct cykit_shape *shape, const struct evidence *evidence)
{
    bool rests = 2 * evidence->resting > evidence->values;
    if (shape->is_counts) {
        return rests &&
               (evidence->beyond_microvolts > 0 || 4 * evidence->railed < evidence->values);
    }
    return 2 * evidence->fractions > evidence->values ||
           (rests && evidence->beyond_microvolts == 0);
}

static double distance_at_lag(const struct cykit_shape *shape, const uint8_t *bytes, size_t count,
                              size_t lag)
{
    double sum = 0;
    for (size_t i = 0; i + WIDEST_FRAME < count; i++) {
        sum += fabs(value_at(shape, bytes, i + lag) - value_at(shape, bytes, i));
    }
    return sum;
}

/* Nothing marks where a frame of channels alone begins. But a channel lies nearer to its own last
 * value than to the others', which shows if the frames have some other width. */
static bool has_other_width(const struct cykit_shape *shape, const uint8_t *bytes, size_t size)
{
    size_t count = size / shape->value_size;
    double own = distance_at_lag(shape, bytes, count, EPOC_CHANNELS);
    bool found = false;
    for (size_t lag = EPOC_CHANNELS + 1; lag <= WIDEST_FRAME; lag++) {
        found |= lag % EPOC_CHANNELS != 0 && 2 * distance_at_lag(shape, bytes, count, lag) < own;
    }
    return found;
}

static bool fits(struct cykit_shape *shape, const uint8_t *bytes, size_t size)
{
    struct evidence evidence = {0};
    if (!gather(shape, bytes, size, &evidence) || !unit_is_certain(shape, &evidence)) {
        return false;
    }
    if (shape->before == 0) {
        return shape->after > 0 || !has_other_width(shape, bytes, size);
    }
    enum epoc_cycle longer = shape->before == 1 ? CYCLE_14_BIT : CYCLE_256_HZ;
    shape->cycle = (int)(evidence.highest_counter >= CYCLE_128_HZ ? longer : CYCLE_128_HZ);
    return 2 * evidence.by_one > evidence.frames;
}

bool cykit_find_shape(const uint8_t *bytes, size_t size, size_t position, struct cykit_shape *shape)
{
    /* Those with the most to check come first. */
    static const struct cykit_shape shapes[] = {
        {.before = 2, .after = 2},        {.before = 2},       {.after = 2},
        {.before = 1, .is_counts = true}, {.is_counts = true}, {0},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(shapes); i++) {
        *shape = shapes[i / 2];
        shape->value_size = i % 2 ? 2 : 4;
        size_t first = cykit_first_frame(shape, position);
        if (first < size && fits(shape, bytes + first, size - first)) {
            return true;
        }
    }
    return false;
}
