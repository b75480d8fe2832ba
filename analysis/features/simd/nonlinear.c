/* `nonlinear`: Shishkin's seven measures of roughness, spectrum and analytic signal. */
#include "analysis/features/simd/entropy.h"
#include "analysis/features/simd/fractal.h"
#include "base/os/libc.h"

enum { HURST, HIGUCHI, KATZ, POWER, ENTROPY, MAGNITUDE, PHASE, VALUE_COUNT };

static bool name(struct string_list *names, const struct feature_plan *plan, struct error *error)
{
    static const char *const list[VALUE_COUNT] = {
        "hurst", "higuchi", "katz", "spectral_power", "spectral_entropy", "magnitude", "phase"};
    (void)plan;
    return feature_names_add(names, "", list, VALUE_COUNT, error);
}

/* The angle of x + iy, given its magnitude, to 10⁻⁶ radians. */
static simd_float angle(simd_float x, simd_float y, simd_float magnitude)
{
    /* Within the first octant, by the tangent of half the angle, which is at most 0.4143. */
    simd_float across = simd_abs(x);
    simd_float up = simd_abs(y);
    simd_float t = simd_ratio(simd_min(across, up), magnitude + simd_max(across, up), 0);
    simd_float u = t * t;
    simd_float series = 2.0F / 9 - u * (2.0F / 11 - u * (2.0F / 15));
    simd_float turn = t * (2 - u * (2.0F / 3 - u * (2.0F / 5 - u * (2.0F / 7 - u * series))));
    turn = simd_select(up > across, (float)M_PI_2 - turn, turn);
    turn = simd_select(x < 0, (float)M_PI - turn, turn);
    return simd_select(y < 0, -turn, turn);
}

/* Needs the window's transform. */
static void measure_analytic_signal(struct simd_window *window)
{
    const simd_float *hilbert = simd_fft_hilbert(&window->fft);
    simd_float magnitudes = {0};
    simd_float phases = {0};
    for (size_t i = 0; i < window->length; i++) {
        simd_float x = window->samples[i];
        simd_float y = hilbert[i];
        simd_float magnitude = simd_sqrt(x * x + y * y);
        magnitudes += magnitude;
        phases += angle(x, y, magnitude);
    }
    window->values[MAGNITUDE] = magnitudes / (float)window->length;
    window->values[PHASE] = phases / (float)window->length;
}

static void fill(struct simd_window *window)
{
    simd_window_centre(window);
    window->values[HURST] = hurst_exponent(window);
    window->values[HIGUCHI] = higuchi_dimension(window);
    window->values[KATZ] = katz_dimension(window);
    window->values[POWER] = window->variance; /* the periodogram's integral, by Parseval */
    window->values[ENTROPY] = spectral_entropy(window);
    measure_analytic_signal(window);
}

static void measure(void *state, const struct feature_plan *plan, const struct feature_input *input,
                    float *values)
{
    simd_window_measure(state, input, values, plan->values, fill);
}

const struct feature_method VARIANT(nonlinear_method) = {
    .fewest_samples = FRACTAL_FEWEST_SAMPLES,
    .uses_simd = true,
    .name = name,
    .state_size = sizeof(struct simd_window),
    .open = simd_window_open_spectral,
    .close = simd_window_close,
    .measure = measure,
};
