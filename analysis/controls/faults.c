/* Finds the trials in which a sensor is loose or flat, or samples were lost. */
#include <math.h>
#include <stdlib.h>

#include "analysis/controls/sources.h"
#include "analysis/numerics/moments.h"
#include "base/memory.h"

/* A sensor is loose at twice its usual amplitude, and flat at a quarter of it. In dB. */
static const double loose_from = 6;
static const double flat_from = 12;

/* Ways in which a channel's size is judged, each in dB. */
enum { SIZE_SLOW, SIZE_THETA, SIZE_ALPHA, SIZE_BETA, SIZES };

static float middle_of(float a, float b, float c)
{
    return MAX(MIN(a, b), MIN(MAX(a, b), c));
}

static float size_of(const struct measures *measures, int kind, size_t channel, size_t trial)
{
    if (kind == SIZE_SLOW) {
        return 20 * log10f(measures_of(measures, MEASURE_RANGE, channel)[trial] + 1e-3F);
    }
    int band = MEASURE_BAND + 3 * kind - 1;
    return middle_of(measures_of(measures, band - 1, channel)[trial],
                     measures_of(measures, band, channel)[trial],
                     measures_of(measures, band + 1, channel)[trial]);
}

/* Fills the channel's rises in its slow swing and across its spectrum, and marks where it is flat.
 * One band is not enough for either, since a rhythm can come and go. Half of the trials may be at
 * fault, so the usual size is the quartile on the other side. Beside many flat trials the sound
 * ones then look loose, and the reverse, so flat is negative: the two stay apart either way. */
static void compare_with_usual(const struct control_input *input, size_t channel, float *slow,
                               float *broad)
{
    const struct measures *measures = &input->measures;
    double low[SIZES];
    double high[SIZES];
    for (int kind = 0; kind < SIZES; kind++) {
        for (size_t i = 0; i < measures->trials; i++) {
            input->column[i] = size_of(measures, kind, channel, i);
        }
        low[kind] = quantile_of(input->column, measures->trials, 0.25, input->sorted);
        high[kind] = quantile_of(input->column, measures->trials, 0.75, input->sorted);
    }
    for (size_t i = 0; i < measures->trials; i++) {
        float rises[SIZES];
        double fall = INFINITY;
        for (int kind = 0; kind < SIZES; kind++) {
            double size = size_of(measures, kind, channel, i);
            rises[kind] = isnan(size) ? 0 : (float)(size - low[kind]);
            fall = kind == SIZE_SLOW ? fall : fmin(fall, high[kind] - size);
        }
        slow[i] = rises[SIZE_SLOW];
        broad[i] = middle_of(rises[SIZE_THETA], rises[SIZE_ALPHA], rises[SIZE_BETA]);
        bool flat = (isfinite(fall) && fall > flat_from) ||
                    measures_of(measures, MEASURE_STUCK, channel)[i] > 0;
        if (flat && channel < measures->channels.count) {
            input->faults[channel * measures->trials + i] = (float)-flat_from;
        }
    }
}

/* Eyes, jaw and brain reach both sides of the head, or most of it. A loose sensor rises alone. */
static void mark_loose(const struct control_input *input, const float *rises)
{
    size_t trials = input->measures.trials;
    size_t channels = input->measures.channels.count;
    for (size_t i = 0; i < trials; i++) {
        for (size_t c = 0; c < channels; c++) {
            input->sorted[c] = rises[c * trials + i];
        }
        input->column[i] = (float)sorted_median(input->sorted, channels);
    }
    for (size_t c = 0; c < channels; c++) {
        size_t mirror = mirror_of(input->measures.places, channels, c);
        for (size_t i = 0; i < trials; i++) {
            float others = fmaxf(input->column[i], mirror == c ? 0 : rises[mirror * trials + i]);
            float excess = rises[c * trials + i] - fmaxf(others, 0) - (float)loose_from;
            float *fault = &input->faults[c * trials + i];
            *fault = *fault < 0 ? *fault : fmaxf(*fault, excess);
        }
    }
}

bool faults_find(struct control_input *input, struct error *error)
{
    size_t trials = input->measures.trials;
    size_t size = input->measures.channels.count * trials;
    float *rises = allocate(4 * size, sizeof *rises, error);
    input->faults = allocate(size, sizeof(float), error);
    input->lost = allocate(trials, sizeof(float), error);
    bool ok = rises && input->faults && input->lost;
    for (size_t c = 0; ok && c < eye_signal(&input->measures, 0); c++) {
        compare_with_usual(input, c, rises + c * trials, rises + 2 * size + c * trials);
    }
    for (size_t i = 0; ok && i < trials; i++) {
        const struct trial *trial = &input->experiment->trials.trials[i];
        const struct recording *recording = &input->dataset->recordings[trial->recording];
        input->lost[i] =
            (float)recording_lost_within(recording, trial->span) / (float)trial->span.length;
    }
    for (size_t kind = 0; ok && kind < 4; kind++) {
        mark_loose(input, rises + kind * size);
    }
    free(rises);
    return ok;
}
