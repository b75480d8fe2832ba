#include "app/window/screens/review/envelope.h"

#include <stdlib.h>

#include "base/memory.h"

enum { BLOCK = 8 }; /* values of one level become two of the next */

static void reduce(float *pairs, const float *values, size_t count)
{
    for (size_t start = 0; start < count; start += BLOCK) {
        float low = values[start];
        float high = low;
        for (size_t i = start; i < MIN(start + BLOCK, count); i++) {
            low = MIN(low, values[i]);
            high = MAX(high, values[i]);
        }
        *pairs++ = low;
        *pairs++ = high;
    }
}

bool envelope_make(struct envelope *envelope, const struct recording *recording,
                   struct error *error)
{
    size_t count = recording->sample_count;
    for (size_t k = 0; k < ENVELOPE_LEVELS; k++) {
        size_t length = envelope->lengths[k] = (count + BLOCK - 1) / BLOCK * 2;
        envelope->levels[k] = allocate(length, recording->channel_count * sizeof(float), error);
        if (!envelope->levels[k]) {
            return false;
        }
        for (size_t c = 0; c < recording->channel_count; c++) {
            reduce(envelope->levels[k] + c * length,
                   k ? envelope->levels[k - 1] + c * count : recording->channels[c].samples, count);
        }
        count = length;
    }
    return true;
}

struct outline envelope_outline(const struct envelope *envelope, const struct recording *recording,
                                size_t channel, double samples_a_pixel)
{
    struct outline outline = {recording->channels[channel].samples, recording->sample_count, 1};
    for (size_t k = 0; envelope && k < ENVELOPE_LEVELS && outline.stride * BLOCK <= samples_a_pixel;
         k++) {
        outline = (struct outline){envelope->levels[k] + channel * envelope->lengths[k],
                                   envelope->lengths[k], outline.stride * BLOCK / 2};
    }
    return outline;
}

void envelope_destroy(struct envelope *envelope)
{
    for (size_t k = 0; k < ENVELOPE_LEVELS; k++) {
        free(envelope->levels[k]);
    }
    *envelope = (struct envelope){0};
}
