#include "analysis/preprocessing/artefacts.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/moments.h"
#include "base/memory.h"
#include "eeg/montage.h"

enum { WINDOWS = 31, BLINK_BINS = 1024, FEWEST_NEIGHBOURS = 3 };

static const double flat_microvolts = 0.25;
static const double flat_below = 0.05, noisy_above = 5; /* times the median channel */
static const double neighbour_cosine = 0.5;             /* within 60° */
static const double least_correlation = 0.3;
static const double most_loss = 0.05;
static const double blink_seconds = 0.08, blink_microvolts = 50;

struct line {
    float start, slope;
};

static struct line fit_line(const float *samples, size_t count)
{
    double n = (double)count;
    double mean = signal_mean(samples, count);
    double moment = 0;
    for (size_t i = 0; i < count; i++) {
        moment += (double)(int)i * (samples[i] - mean);
    }
    double slope = count > 1 ? 12 * moment / (n * (n * n - 1)) : 0;
    return (struct line){(float)(mean - slope * (n - 1) / 2), (float)slope};
}

static float residual(const float *samples, struct line line, size_t i)
{
    return samples[i] - line.start - line.slope * (float)(int)i;
}

/* Each channel's deviation in one window, and its best correlation with a neighbour. */
static void measure_window(const struct recording *recording, struct span span,
                           const bool *adjacent, float *rows, double *deviations, double *matches)
{
    size_t channels = recording->channel_count;
    int length = (int)span.length;
    for (size_t c = 0; c < channels; c++) {
        const float *samples = recording->channels[c].samples + span.start;
        struct line line = fit_line(samples, (size_t)length);
        float *row = rows + c * length;
        for (int i = 0; i < length; i++) {
            row[i] = residual(samples, line, (size_t)i);
        }
        double deviation = deviations[c * WINDOWS] = signal_deviation(row, (size_t)length);
        for (size_t other = 0; other < c; other++) {
            double scale = deviation * deviations[other * WINDOWS] * length;
            if (adjacent[c * channels + other] && scale > 0) {
                double match = fabsf(cblas_sdot(length, row, 1, rows + other * length, 1)) / scale;
                matches[c * WINDOWS] = fmax(matches[c * WINDOWS], match);
                matches[other * WINDOWS] = fmax(matches[other * WINDOWS], match);
            }
        }
    }
}

/* Marks the pairs of neighbours. `places` is zeroed scratch. */
static void find_neighbours(bool *adjacent, struct electrode *places,
                            const struct recording *recording)
{
    size_t channels = recording->channel_count;
    for (size_t c = 0; c < channels; c++) {
        if (montage_find(recording->channels[c].name, &places[c])) {
            for (size_t other = 0; other < c; other++) {
                adjacent[c * channels + other] = adjacent[other * channels + c] =
                    electrode_cosine(&places[c], &places[other]) > neighbour_cosine;
            }
        }
    }
}

/* `measures` holds each channel's WINDOWS deviations, then as many correlations, then scratch. */
static void judge_measures(struct channel_state *states, size_t channels, const bool *adjacent,
                           double *measures)
{
    double *matches = measures + channels * WINDOWS;
    double *scratch = matches + channels * WINDOWS;
    for (size_t c = 0; c < channels; c++) {
        scratch[c] = sorted_median(measures + c * WINDOWS, WINDOWS);
        scratch[channels + c] = sorted_median(matches + c * WINDOWS, WINDOWS);
    }
    double typical = sorted_median(scratch, channels);
    /* Where no channel follows its neighbours, that says nothing against any one. */
    bool coherent = sorted_median(scratch + channels, channels) > 1.5 * least_correlation;
    for (size_t c = 0; c < channels; c++) {
        double deviation = measures[c * WINDOWS + WINDOWS / 2];
        size_t neighbours = 0;
        for (size_t other = 0; other < channels; other++) {
            neighbours += adjacent[c * channels + other];
        }
        if (deviation < fmax(flat_below * typical, flat_microvolts / 4)) {
            states[c].flaw = FLAW_FLAT;
        } else if (typical > flat_microvolts && deviation > noisy_above * typical) {
            states[c].flaw = FLAW_AMPLITUDE;
        } else if (coherent && neighbours >= FEWEST_NEIGHBOURS &&
                   matches[c * WINDOWS + WINDOWS / 2] < least_correlation) {
            states[c].flaw = FLAW_UNCORRELATED;
        }
    }
}

struct channel_state *artefacts_channel_states(const struct recording *recording,
                                               const struct review *review, struct error *error)
{
    struct channel_state *states = allocate(recording->channel_count, sizeof *states, error);
    for (size_t c = 0; states && c < recording->channel_count; c++) {
        const char *name = recording->channels[c].name;
        states[c] =
            (struct channel_state){FLAW_NONE, review_is_bad(review, name), scalp_zone(name)};
    }
    return states;
}

struct channel_state *artefacts_judge_channels(const struct recording *recorded,
                                               const struct review *review, struct error *error)
{
    size_t channels = recorded->channel_count;
    int64_t longest = MAX(recording_sample_at(recorded, 1), 8);
    struct channel_state *states = artefacts_channel_states(recorded, review, error);
    struct electrode *places = allocate(channels, sizeof *places, error);
    bool *adjacent = allocate(channels, channels, error);
    double *measures = allocate(channels, sizeof *measures * 2 * (WINDOWS + 1), error);
    float *rows = allocate(channels, (size_t)longest * sizeof *rows, error);
    if (states && places && adjacent && measures && rows) {
        find_neighbours(adjacent, places, recorded);
        for (size_t w = 0; w < WINDOWS && recorded->sample_count > 0; w++) {
            int64_t at = (int64_t)(recorded->sample_count * w / WINDOWS);
            struct span segment = recording_segment_at(recorded, at);
            int64_t length = MIN(longest, segment.length);
            struct span span = {MIN(at, segment.start + segment.length - length), length};
            measure_window(recorded, span, adjacent, rows, measures + w,
                           measures + channels * WINDOWS + w);
        }
        judge_measures(states, channels, adjacent, measures);
        for (size_t c = 0; c < channels; c++) {
            states[c].ignored |= states[c].flaw != FLAW_NONE;
        }
    } else {
        free(states);
        states = NULL;
    }
    free(places);
    free(adjacent);
    free(measures);
    free(rows);
    return states;
}

/* The sum of a zone's channels, in bins of about a third of a blink. */
struct zone_course {
    float bins[BLINK_BINS];
    float channels;
};

static float measure_peak(const float *samples, size_t count, size_t bin, struct zone_course *zone)
{
    struct line line = fit_line(samples, count);
    float peak = 0;
    for (size_t start = 0, index = 0; start < count; start += bin, index++) {
        float sum = 0;
        for (size_t i = start; i < MIN(start + bin, count); i++) {
            float value = residual(samples, line, i);
            peak = MAX(peak, fabsf(value));
            sum += value;
        }
        zone->bins[index] += sum / (float)bin;
    }
    zone->channels++;
    return peak;
}

/* A blink lifts the forehead, and leaves the back of the head nearly alone. */
static bool has_blink(const struct zone_course *forehead, const struct zone_course *rear)
{
    bool found = false;
    for (size_t i = 0; forehead->channels > 0 && i < BLINK_BINS; i++) {
        float front = forehead->bins[i] / forehead->channels;
        float back = rear->bins[i] / MAX(rear->channels, 1);
        found |= front - back > blink_microvolts && front > 2 * fabsf(back);
    }
    return found;
}

struct trial_finding artefacts_judge_trial(const struct recording *recorded,
                                           const struct channel_state *channels,
                                           const struct recording *cleaned, struct span span,
                                           double peak_limit, float *peaks)
{
    struct zone_course zones[ZONE_REAR + 1] = {0};
    struct trial_finding finding = {.channel = -1};
    size_t count = (size_t)span.length;
    size_t bin = MAX((size_t)recording_sample_at(cleaned, blink_seconds), count / BLINK_BINS + 1);
    int flat = -1;
    for (size_t c = 0; c < recorded->channel_count; c++) {
        int own = recorded == cleaned ? (int)c
                                      : recording_find_channel(cleaned, recorded->channels[c].name);
        struct zone_course *zone = &zones[channels[c].ignored ? ZONE_OTHER : channels[c].zone];
        float peak =
            own < 0 ? NAN
                    : measure_peak(cleaned->channels[own].samples + span.start, count, bin, zone);
        if (peaks) {
            peaks[c] = peak;
        }
        if (!channels[c].ignored && peak >= finding.peak) {
            finding = (struct trial_finding){FLAW_NONE, (int)c, peak};
        }
        flat = !channels[c].ignored && peak < flat_microvolts ? (int)c : flat;
    }
    if ((double)recording_lost_within(cleaned, span) > most_loss * (double)count) {
        finding.flaw = FLAW_LOSS;
    } else if (has_blink(&zones[ZONE_FOREHEAD], &zones[ZONE_REAR])) {
        finding.flaw = FLAW_BLINK;
    } else if (finding.peak > peak_limit) {
        finding.flaw = FLAW_AMPLITUDE;
    } else if (flat >= 0) {
        finding = (struct trial_finding){FLAW_FLAT, flat, finding.peak};
    }
    return finding;
}
