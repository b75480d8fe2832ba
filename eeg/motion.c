#include "eeg/motion.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

bool motion_reports_add(struct motion_reports *reports, const struct motion_report *report,
                        const struct recording *recording, struct error *error)
{
    int64_t earliest = reports->count > 0 ? reports->items[reports->count - 1].sample + 1 : 0;
    if (report->sample < earliest || report->sample >= (int64_t)recording->sample_count) {
        return true;
    }
    if (!RESERVE(reports->items, reports->capacity, reports->count + 1, error)) {
        return false;
    }
    reports->items[reports->count++] = *report;
    return true;
}

static bool add_channel(struct motion *motion, const char *name, struct error *error)
{
    size_t capacity = motion->channel_count;
    if (!RESERVE(motion->channels, capacity, motion->channel_count + 1, error)) {
        return false;
    }
    struct channel *channel = &motion->channels[motion->channel_count++];
    *channel = (struct channel){.samples = allocate(motion->sample_count, sizeof(float), error)};
    text_copy(channel->name, sizeof channel->name, name);
    return channel->samples != NULL;
}

static void interpolate(float *samples, int64_t count, const struct motion_reports *reports,
                        size_t channel)
{
    const struct motion_report *before = reports->items;
    const struct motion_report *after = reports->items;
    for (int64_t i = 0; i < count; i++) {
        if (i > after->sample) {
            before = after;
            after += after + 1 < reports->items + reports->count;
        }
        double share = after == before ? 0
                                       : (double)(i - before->sample) /
                                             (double)(after->sample - before->sample);
        samples[i] =
            (float)((1 - share) * before->values[channel] + share * after->values[channel]);
    }
}

bool motion_from_reports(struct recording *recording, const struct motion_names *names,
                         const struct motion_reports *reports, struct error *error)
{
    struct motion *motion = &recording->motion;
    motion_destroy(motion);
    motion->rate = recording->rate;
    motion->sample_count = recording->sample_count;
    for (size_t c = 0; reports->count > 0 && c < names->count; c++) {
        if (!add_channel(motion, names->items[c], error)) {
            motion_destroy(motion);
            return false;
        }
        interpolate(motion->channels[c].samples, (int64_t)motion->sample_count, reports, c);
    }
    return true;
}

bool motion_copy(struct motion *copy, const struct motion *from, struct error *error)
{
    *copy = (struct motion){.sample_count = from->sample_count, .rate = from->rate};
    for (size_t c = 0; c < from->channel_count; c++) {
        if (!add_channel(copy, from->channels[c].name, error)) {
            return false;
        }
        memcpy(copy->channels[c].samples, from->channels[c].samples,
               from->sample_count * sizeof(float));
    }
    return true;
}

void motion_destroy(struct motion *motion)
{
    for (size_t c = 0; c < motion->channel_count; c++) {
        free(motion->channels[c].samples);
    }
    free(motion->channels);
    *motion = (struct motion){0};
}
