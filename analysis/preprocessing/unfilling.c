#include "analysis/preprocessing/unfilling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"
#include "base/text.h"

/* µV by which a filled line may be bent: by a file's 16 bits, or only by its decimals. */
static const double coarse_rounding = 1;
static const double fine_rounding = 0.005;

/* NULL if the sample was recorded. */
static const struct span *gap_at(const struct recording *recording, int64_t sample)
{
    for (size_t g = 0; g < recording->gap_count && recording->gaps[g].start <= sample; g++) {
        if (sample < recording->gaps[g].start + recording->gaps[g].length) {
            return &recording->gaps[g];
        }
    }
    return NULL;
}

bool part_was_filled_from_later(const struct recording *recording, struct span part)
{
    return recording->slow_count > 0 || gap_at(recording, part.start + part.length - 1) != NULL;
}

static bool is_straight(const float *samples, int64_t first, int64_t last, double tolerance)
{
    double slope = ((double)samples[last] - samples[first]) / (double)MAX(last - first, 1);
    int64_t i = first;
    while (i < last &&
           fabs(samples[first] + slope * (double)(i - first) - samples[i]) <= tolerance) {
        i++;
    }
    return i == last;
}

/* The sample from which a line runs to `last`, or -1 if the recording opens with it. A table may
 * lack one channel's values while the others go on, so the line need not fill the gap. */
static int64_t line_start(const struct channel *channel, struct span gap, int64_t last)
{
    if (is_straight(channel->samples, MAX(gap.start - 1, 0), last,
                    fmax(coarse_rounding, 2 * channel->step))) {
        return gap.start - 1;
    }
    int64_t start = last - 1;
    while (start >= MAX(gap.start, 1) &&
           is_straight(channel->samples, start - 1, start + 1, fine_rounding + channel->step)) {
        start--;
    }
    return start;
}

/* Holds the last recorded value, in place of a line to the next. */
static void hold_through_gap(float *copy, const struct channel *channel, struct span gap,
                             struct span part)
{
    int64_t known = line_start(channel, gap, part.start + part.length - 1);
    float level = known >= 0 ? channel->samples[known] : 0;
    for (int64_t i = MAX(known + 1 - part.start, 0); i < part.length; i++) {
        copy[i] = level;
    }
}

/* Resamples from the last point before the part at which both rates have a sample. */
static bool raise_rate(float *copy, const struct slow_channel *slow, struct span part,
                       struct error *error)
{
    size_t records = (size_t)part.start / slow->full;
    size_t skipped = (size_t)part.start % slow->full;
    size_t length = skipped + (size_t)part.length;
    size_t known = records * slow->own + (length - 1) * slow->own / slow->full + 1;
    struct resampler resampler = {0};
    float *raised = allocate(length, sizeof *raised, error);
    bool ok =
        raised && resampler_init(&resampler, (double)slow->own, (double)slow->full, length, error);
    if (ok) {
        resampler_run(&resampler, slow->samples, known, records * slow->own, raised, length);
        memcpy(copy, raised + skipped, (size_t)part.length * sizeof *copy);
    }
    resampler_destroy(&resampler);
    free(raised);
    return ok;
}

bool part_unfill(struct recording *copy, const struct recording *recording, struct span part,
                 struct error *error)
{
    const struct span *gap = gap_at(recording, part.start + part.length - 1);
    copy->rate = recording->rate;
    bool ok = recording_allocate(copy, recording->channel_count, (size_t)part.length, error);
    for (size_t c = 0; ok && c < recording->channel_count; c++) {
        const struct channel *channel = &recording->channels[c];
        float *samples = copy->channels[c].samples;
        text_copy(copy->channels[c].name, CHANNEL_NAME_SIZE, channel->name);
        memcpy(samples, channel->samples + part.start, (size_t)part.length * sizeof *samples);
        if (channel->slow > 0) {
            ok = raise_rate(samples, &recording->slow[channel->slow - 1], part, error);
        } else if (gap) {
            hold_through_gap(samples, channel, *gap, part);
        }
    }
    return ok;
}
