/* `mfcc`: cepstral coefficients as librosa's, with each window, less its mean, as one frame. */
#include <stdlib.h>

#include "analysis/features/simd/window.h"
#include "base/memory.h"
#include "base/os/libc.h"

enum { COEFFICIENTS = 13, USUAL_FILTERS = 26 };

static const float least_power = 1e-10F;

/* librosa's 80 dB below the strongest filter. A low-pass leaves only rounding noise down there. */
static const float least_share = 1e-8F;

/* Slaney's scale is linear up to its knee, and logarithmic above. */
static const double knee_hz = 1000;
static const double knee_mels = 15;
static const double log_step = 0.06875177742094912; /* log(6.4) ÷ 27 */

struct mfcc {
    struct simd_window window;
    float *taper;
    /* The bins between two edges end one filter and begin the next, so each has two weights. */
    float *weights;
    size_t ends[MEL_FILTERS_MAX + 1]; /* the first bin past each such stretch */
    size_t filter_count;
    float cosines[MEL_FILTERS_MAX][COEFFICIENTS];
};

/* Filter i rises from edge i to edge i + 1, and falls to edge i + 2. */
static double edge_hz(size_t edge, size_t filter_count, double rate)
{
    double top = rate / 2 / knee_hz;
    double top_mels = top > 1 ? knee_mels + log(top) / log_step : knee_mels * top;
    double mels = top_mels * (double)edge / (double)(filter_count + 1);
    return knee_hz * (mels > knee_mels ? exp(log_step * (mels - knee_mels)) : mels / knee_mels);
}

/* By default, as many as leave the narrowest filter two bins wide. */
static size_t count_filters(const struct feature_plan *plan)
{
    if (plan->settings->mel_filters > 0) {
        return (size_t)MIN(plan->settings->mel_filters, MEL_FILTERS_MAX);
    }
    size_t count = USUAL_FILTERS;
    while (count > 1 && edge_hz(1, count, plan->rate) * (double)plan->length < plan->rate - 1e-6) {
        count--;
    }
    return count;
}

static bool name(struct string_list *names, const struct feature_plan *plan, struct error *error)
{
    size_t count = plan->settings->mel_filters > 0 ? COEFFICIENTS : count_filters(plan);
    bool ok = true;
    for (size_t i = 0; ok && i < MIN(count, COEFFICIENTS); i++) {
        ok = string_list_add(names, error, "c%zu", i);
    }
    return ok;
}

/* Triangles of equal area. */
static void design_filters(struct mfcc *mfcc, size_t length, double rate)
{
    double bin_hz = rate / (double)length;
    size_t count = mfcc->filter_count;
    float *weight = mfcc->weights;
    for (size_t edge = 0, k = 1; edge <= count; edge++) {
        double before = edge_hz(MAX(edge, 1) - 1, count, rate);
        double low = edge_hz(edge, count, rate);
        double high = edge_hz(edge + 1, count, rate);
        double after = edge_hz(edge + 2, count, rate);
        for (; k <= length / 2 && (double)k * bin_hz < high; k++) {
            double risen = ((double)k * bin_hz - low) / (high - low);
            *weight++ = (float)((1 - risen) * 2 / (high - before));
            *weight++ = (float)(risen * 2 / (after - low));
        }
        mfcc->ends[edge] = k;
    }
}

/* The orthonormal DCT-II, with the factor that turns natural logarithms into decibels. */
static void design_cosines(struct mfcc *mfcc)
{
    double count = (double)mfcc->filter_count;
    for (size_t i = 0; i < mfcc->filter_count; i++) {
        for (size_t c = 0; c < COEFFICIENTS; c++) {
            double cosine = cos(M_PI * (double)c * ((double)i + 0.5) / count);
            double scale = 10 * M_LOG10E * sqrt((c > 0 ? 2 : 1) / count);
            /* Coefficient 9 of nine filters must be 0, and not rounding noise. */
            mfcc->cosines[i][c] = fabs(cosine) < 1e-9 ? 0 : (float)(scale * cosine);
        }
    }
}

static bool open_mfcc(void *state, const struct feature_plan *plan, size_t length,
                      struct error *error)
{
    struct mfcc *mfcc = state;
    mfcc->filter_count = count_filters(plan);
    mfcc->taper = allocate(length, sizeof(float), error);
    mfcc->weights = allocate(length, sizeof(float), error);
    if (!mfcc->taper || !mfcc->weights || !simd_window_open(state, plan, length, error)) {
        return false;
    }
    mfcc->window.samples = mfcc->window.fft.samples; /* nothing else needs them */
    for (size_t i = 0; i < length; i++) {
        mfcc->taper[i] = (float)pow(sin(M_PI * (double)i / (double)length), 2);
    }
    design_filters(mfcc, length, plan->rate);
    design_cosines(mfcc);
    return true;
}

static void close_mfcc(void *state)
{
    struct mfcc *mfcc = state;
    free(mfcc->taper);
    free(mfcc->weights);
    simd_window_close(state);
}

static void measure_levels(const struct mfcc *mfcc, const struct simd_complex *bins,
                           simd_float *levels)
{
    const float *weight = mfcc->weights;
    size_t k = 1;
    simd_float rising = {0};
    simd_float least = simd_of(least_power);
    for (size_t edge = 0; edge <= mfcc->filter_count; edge++) {
        simd_float falling = rising;
        rising = (simd_float){0};
        for (; k < mfcc->ends[edge]; k++, weight += 2) {
            simd_float power = bins[k].re * bins[k].re + bins[k].im * bins[k].im;
            falling += weight[0] * power;
            rising += weight[1] * power;
        }
        if (edge > 0) {
            levels[edge - 1] = falling;
            least = simd_max(least, least_share * falling);
        }
    }
    for (size_t i = 0; i < mfcc->filter_count; i++) {
        levels[i] = simd_log(simd_max(levels[i], least));
    }
}

/* Through a Hann taper the mean reaches only bins 0 and 1, and no filter uses bin 0. Taking it from
 * bin 1 saves a pass over the samples. */
static const struct simd_complex *transform(struct mfcc *mfcc)
{
    simd_float *samples = mfcc->window.samples;
    const float *taper = mfcc->taper;
    size_t length = mfcc->window.length;
    simd_float first = samples[0];
    simd_float sum = {0};
    for (size_t i = length % 2; i < length; i += 2) {
        simd_float one = samples[i] - first;
        simd_float next = samples[i + 1] - first;
        sum += one + next;
        samples[i] = one * taper[i];
        samples[i + 1] = next * taper[i + 1];
    }
    samples[0] = (simd_float){0}; /* an odd length skipped it */
    struct simd_complex *bins = simd_fft_forward(&mfcc->window.fft, mfcc->window.upcoming);
    bins[1].re += sum / 4;
    return bins;
}

static void fill(struct simd_window *window)
{
    struct mfcc *mfcc = (struct mfcc *)window;
    simd_float levels[MEL_FILTERS_MAX];
    measure_levels(mfcc, transform(mfcc), levels);
    simd_float coefficients[COEFFICIENTS] = {0};
    for (size_t i = 0; i < mfcc->filter_count; i++) {
#pragma GCC unroll 13
        for (size_t c = 0; c < COEFFICIENTS; c++) {
            coefficients[c] += mfcc->cosines[i][c] * levels[i];
        }
    }
#pragma GCC unroll 13
    for (size_t c = 0; c < COEFFICIENTS; c++) {
        if (c < window->plan->values) {
            window->values[c] = coefficients[c];
        }
    }
}

const struct feature_method VARIANT(mfcc_method) = {
    .fewest_samples = 4,
    .name = name,
    .state_size = sizeof(struct mfcc),
    .open = open_mfcc,
    .close = close_mfcc,
    .measure = simd_window_measure,
    .fill = fill,
    .uses_fft = true,
};
