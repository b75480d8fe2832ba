/* `dwt`: the spread of each band of a five-level db4 decomposition, as PyWavelets' wavedec with its
 * symmetric extension. Bands run from the slowest, a5, to the fastest, d1. */
#include "analysis/features/simd/window.h"
#include "base/memory.h"
#include "base/os/libc.h"

enum { LEVELS = 5, BANDS = LEVELS + 1, TAPS = 8, LEAD = TAPS - 2 };

_Static_assert((LEVELS + 1) * LEAD <= SIMD_WINDOW_MARGIN, "each level starts LEAD further back");

/* Daubechies' scaling filter with four vanishing moments. The wavelet is its mirror image with
 * every other sign changed. */
static const float scaling[TAPS] = {0.2303778133F,  0.7148465706F, 0.6308807679F, -0.0279837694F,
                                    -0.1870348117F, 0.0308413818F, 0.0328830117F, -0.0105974018F};

struct band {
    simd_float mean, variance;
    size_t count;
};

static bool name(struct string_list *names, const struct feature_plan *plan, struct error *error)
{
    static const char *const bands[BANDS] = {"a5", "d5", "d4", "d3", "d2", "d1"};
    return feature_names_add(names, "sd_", bands, BANDS, error) &&
           feature_names_add(names, "rms_", bands, BANDS, error) &&
           (!plan->settings->relative_energy ||
            feature_names_add(names, "energy_", bands, BANDS, error));
}

/* Working outwards mirrors a short signal again and again. */
static void extend(simd_float *x, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i <= LEAD; i++) {
        x[-1 - i] = x[i];
        x[count + i] = x[count - 1 - i];
    }
}

/* Of x - `offset`: writes the approximation from x - LEAD, and returns the detail's statistics. */
static struct band split(simd_float *x, size_t count, simd_float offset, const float *upcoming,
                         size_t fetched)
{
    extend(x, (ptrdiff_t)count);
    x -= LEAD;
    struct band detail = {.count = (count + TAPS - 1) / 2};
    simd_float sum = {0};
    simd_float squares = {0};
    simd_float recent[TAPS];
    for (size_t tap = 2; tap < TAPS; tap++) {
        recent[tap] = x[tap - 2] - offset;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < detail.count; i++) {
        simd_float low = {0};
        simd_float high = {0};
#pragma GCC unroll 8
        for (size_t tap = 0; tap < TAPS; tap++) {
            recent[tap] = tap < LEAD ? recent[tap + 2] : x[2 * i + tap] - offset;
            low += scaling[tap] * recent[tap];
            high += (tap % 2 ? -1.0F : 1.0F) * scaling[TAPS - 1 - tap] * recent[tap];
        }
        x[i] = low;
        sum += high;
        squares += high * high;
        simd_prefetch(upcoming, fetched + i);
    }
    detail.mean = sum / (float)detail.count;
    detail.variance =
        simd_max(squares / (float)detail.count - detail.mean * detail.mean, (simd_float){0});
    return detail;
}

static void decompose(struct band bands[BANDS], const struct simd_window *window)
{
    simd_float *x = window->samples;
    size_t count = window->length;
    /* An offset would cost precision, and only a5's mean depends on it. */
    simd_float offset = x[0];
    for (size_t band = LEVELS; band > 0; band--) {
        bands[band] = split(x, count, band == LEVELS ? offset : (simd_float){0}, window->upcoming,
                            window->length - MIN(count, window->length));
        x -= LEAD;
        count = bands[band].count;
        offset *= (float)M_SQRT2;
    }
    simd_float mean = x[0] + simd_mean_change(x, count);
    simd_float squares = {0};
    for (size_t i = 0; i < count; i++) {
        squares += (x[i] - mean) * (x[i] - mean);
    }
    bands[0] = (struct band){mean + offset, squares / (float)count, count};
}

static void fill(struct simd_window *window)
{
    struct band bands[BANDS];
    decompose(bands, window);
    simd_float energies[BANDS];
    simd_float total = {0};
    for (size_t i = 0; i < BANDS; i++) {
        simd_float mean_square = bands[i].variance + bands[i].mean * bands[i].mean;
        window->values[i] = simd_sqrt(bands[i].variance);
        window->values[BANDS + i] = simd_sqrt(mean_square);
        energies[i] = mean_square * (float)bands[i].count;
        total += energies[i];
    }
    for (size_t i = 0; window->plan->settings->relative_energy && i < BANDS; i++) {
        window->values[2 * BANDS + i] = simd_ratio(energies[i], total, 0);
    }
}

const struct feature_method VARIANT(dwt_method) = {
    .fewest_samples = 2,
    .name = name,
    .state_size = sizeof(struct simd_window),
    .open = simd_window_open,
    .close = simd_window_close,
    .measure = simd_window_measure,
    .fill = fill,
};
