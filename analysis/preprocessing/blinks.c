#include "analysis/preprocessing/blinks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/filter.h"
#include "analysis/preprocessing/ica.h"
#include "analysis/preprocessing/spatial.h"
#include "base/memory.h"
#include "base/text.h"
#include "eeg/montage.h"

/* Over 100 for each weight of 20 components. A longer recording is thinned evenly. */
enum { FIT_SAMPLES_MAX = 65536 };

static const double drift_hz = 1;
static const double least_skew = 0.5;        /* blinks are rare, and positive on the forehead */
static const double least_correlation = 0.3; /* with the forehead's mean */
static const double least_dominance = 2;     /* of the forehead over the rear */
static const double least_eog_correlation = 0.5;

enum scalp_zone scalp_zone(const char *channel)
{
    struct electrode place;
    if (!montage_find(channel, &place)) {
        return ZONE_OTHER;
    }
    return place.y > 0.75 ? ZONE_FOREHEAD : place.y < -0.2 ? ZONE_REAR : ZONE_OTHER;
}

static double skewness(const float *samples, size_t count)
{
    double mean = signal_mean(samples, count);
    double deviation = signal_deviation(samples, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += (samples[i] - mean) * (samples[i] - mean) * (samples[i] - mean);
    }
    return deviation > 0 ? sum / (double)count / pow(deviation, 3) : 0;
}

static double zone_mean(const struct components *components, size_t k, enum scalp_zone zone)
{
    const struct string_list *names = &components->channels;
    double sum = 0;
    double count = 0;
    for (size_t c = 0; c < names->count; c++) {
        if (scalp_zone(names->items[c]) == zone) {
            sum += components->patterns[k * names->count + c];
            count++;
        }
    }
    return sum / fmax(count, 1);
}

/* Components are uncorrelated and of unit variance, so their weights give their correlations. */
static void propose_blink(struct components *components, const float *courses, size_t count)
{
    double variance = 0;
    for (size_t k = 0; k < components->count; k++) {
        variance += pow(zone_mean(components, k, ZONE_FOREHEAD), 2);
    }
    double best = least_correlation * sqrt(variance);
    for (size_t k = 0; k < components->count; k++) {
        double front = zone_mean(components, k, ZONE_FOREHEAD);
        if (fabs(front) > best &&
            fabs(front) >
                least_dominance * copysign(1, front) * zone_mean(components, k, ZONE_REAR) &&
            copysign(1, front) * skewness(courses + k * count, count) > least_skew) {
            best = fabs(front);
            components->blink = (int)k;
        }
    }
}

/* Counts through the eye channels and then the others, of which some, such as "VEOG", are
 * auxiliary inputs at the eyes. NULL for the rest. */
static const struct channel *eye_channel(const struct recording *recording, size_t index)
{
    if (index < recording->eog_count) {
        return &recording->eog[index];
    }
    const struct channel *channel = &recording->channels[index - recording->eog_count];
    return text_find_nocase(channel->name, "eog") || text_equal_nocase(channel->name, "veo")
               ? channel
               : NULL;
}

/* An eye channel may be wired either way round, or across the eyes, where it follows glances; those
 * go both ways, so they are not skewed. */
static void match_eog(struct components *components, const float *courses, const float *eog,
                      size_t count, double *best)
{
    double mean = signal_mean(eog, count);
    double deviation = signal_deviation(eog, count);
    for (size_t k = 0; k < components->count && deviation > 0; k++) {
        const float *course = courses + k * count;
        double sum = 0;
        for (size_t i = 0; i < count; i++) {
            sum += course[i] * (eog[i] - mean);
        }
        double correlation = fabs(sum) / (double)count / deviation;
        if (correlation > *best && fabs(skewness(course, count)) > least_skew) {
            *best = correlation;
            components->blink = (int)k;
        }
    }
}

/* Marks the samples to fit on, and returns their number. */
static size_t choose_samples(bool *used, const struct recording *recording,
                             const struct review *review)
{
    size_t total = recording->sample_count;
    size_t stride = (total + FIT_SAMPLES_MAX - 1) / FIT_SAMPLES_MAX;
    for (size_t i = 0; i < total; i += stride) {
        used[i] = true;
    }
    for (size_t e = 0; e < recording->event_count; e++) {
        const struct event *event = &recording->events[e];
        if (event->trial == NO_TRIAL) {
            continue;
        }
        /* A trial that went for its blinks is what the blink component is learnt from. */
        struct trial_mark mark = review->trials[event->trial];
        struct span span = recording_event_span(recording, event);
        if (mark.decision == DECIDED_REJECT && mark.flaw != FLAW_BLINK) {
            for (int64_t i = MAX(span.start, 0); i < MIN(span.start + span.length, (int64_t)total);
                 i++) {
                used[i] = false;
            }
        }
    }
    size_t count = 0;
    for (size_t i = 0; i < total; i++) {
        count += used[i];
    }
    return count;
}

static void gather(float *out, const struct recording *recording, const float *samples,
                   const struct filter *filter, const bool *used, double *scratch)
{
    for (size_t start = 0; start < recording->sample_count;) {
        size_t length = (size_t)recording_segment_at(recording, (int64_t)start).length;
        for (size_t i = 0; i < length; i++) {
            scratch[i] = samples[start + i];
        }
        filter_zero_phase(filter, scratch, length);
        for (size_t i = 0; i < length; i++) {
            if (used[start + i]) {
                *out++ = (float)scratch[i];
            }
        }
        start += length;
    }
}

bool components_find(struct components *components, const struct recording *recording,
                     const struct review *review, struct progress *progress, struct error *error)
{
    struct filter filter = {0};
    struct string_list *names = &components->channels;
    bool *used = allocate(recording->sample_count, sizeof *used, error);
    size_t count = used ? choose_samples(used, recording, review) : 0;
    double *scratch = allocate(recording->sample_count, sizeof *scratch, error);
    float *samples = allocate(count, (recording->channel_count + 1) * sizeof *samples, error);
    bool ok = used && scratch && samples &&
              filter_add_butterworth(&filter, 4, drift_hz, 0, recording->rate, error);
    for (size_t c = 0; ok && c < recording->channel_count; c++) {
        const struct channel *channel = &recording->channels[c];
        if (!review_is_bad(review, channel->name)) {
            gather(samples + names->count * count, recording, channel->samples, &filter, used,
                   scratch);
            ok = progress_continue(progress, error) &&
                 string_list_add(names, error, "%s", channel->name);
        }
    }
    ok = ok && ica_fit(components, samples, count, progress, error);
    if (ok) {
        propose_blink(components, samples, count);
    }
    double best = least_eog_correlation;
    for (size_t c = 0; ok && c < recording->eog_count + recording->channel_count; c++) {
        const struct channel *channel = eye_channel(recording, c);
        if (channel && !review_is_bad(review, channel->name)) {
            float *eog = samples + recording->channel_count * count;
            gather(eog, recording, channel->samples, &filter, used, scratch);
            match_eog(components, samples, eog, count, &best);
        }
    }
    free(used);
    free(scratch);
    free(samples);
    return ok;
}

/* Takes every `stride`th sample of each channel, less its epoch's mean. */
static void gather_epochs(float *out, const struct epoch *epochs, size_t count, size_t channels,
                          size_t stride)
{
    for (size_t c = 0; c < channels; c++) {
        for (const struct epoch *epoch = epochs; epoch < epochs + count; epoch++) {
            const float *samples = epoch->samples + c * epoch->length;
            float mean = (float)signal_mean(samples, epoch->length);
            for (size_t i = 0; i < epoch->length; i += stride) {
                *out++ = samples[i] - mean;
            }
        }
    }
}

static void subtract_blink(const struct epoch *epoch, const struct components *components,
                           float *course)
{
    size_t channels = components->channels.count;
    size_t row = (size_t)components->blink * channels;
    memset(course, 0, epoch->length * sizeof *course);
    for (size_t c = 0; c < channels; c++) {
        spatial_add(course, epoch->samples + c * epoch->length, (float)components->filters[row + c],
                    epoch->length);
    }
    for (size_t c = 0; c < channels; c++) {
        spatial_add(epoch->samples + c * epoch->length, course,
                    (float)-components->patterns[row + c], epoch->length);
    }
}

bool blinks_remove(struct epochs *epochs, size_t first, size_t count, const char *name,
                   struct error *error)
{
    const struct epoch *items = epochs->items + first;
    size_t channels = epochs->channels.count;
    size_t stride = count * epochs->longest / FIT_SAMPLES_MAX + 1;
    size_t taken = 0;
    for (size_t i = 0; i < count; i++) {
        taken += (items[i].length + stride - 1) / stride;
    }
    float *samples = allocate(MAX(taken * channels, epochs->longest), sizeof *samples, error);
    if (!samples) {
        return false;
    }
    gather_epochs(samples, items, count, channels, stride);
    bool blinks = false;
    for (size_t c = 0; c < channels; c++) {
        blinks |= scalp_zone(epochs->channels.items[c]) == ZONE_FOREHEAD &&
                  skewness(samples + c * taken, taken) > least_skew / 2;
    }
    struct components components = {.blink = NO_COMPONENT};
    struct error unfit;
    bool ok = string_list_extend(&components.channels, &epochs->channels, error);
    if (ok && blinks && ica_fit(&components, samples, taken, NULL, &unfit)) {
        propose_blink(&components, samples, taken);
    } else if (ok && blinks) {
        ok = string_list_add(&epochs->warnings, error, "Kept the blinks of %s. %s", name,
                             unfit.message);
    }
    if (components.blink != NO_COMPONENT) {
        for (size_t i = 0; i < count; i++) {
            subtract_blink(&items[i], &components, samples);
        }
        ok = string_list_intern(&epochs->warnings,
                                "Removed the blink component wherever ICA found one.", error) >= 0;
    }
    components_destroy(&components);
    free(samples);
    return ok;
}
