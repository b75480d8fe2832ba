/* `nonlinear`: Shishkin's seven measures of roughness, spectrum and analytic signal. */
#include "analysis/features/lanes/entropy.h"
#include "analysis/features/lanes/fractal.h"

enum { HURST, HIGUCHI, KATZ, POWER, ENTROPY, MAGNITUDE, PHASE, VALUE_COUNT };

static bool name(struct string_list *names, const struct feature_plan *plan, struct error *error)
{
    static const char *const list[VALUE_COUNT] = {
        "hurst", "higuchi", "katz", "spectral_power", "spectral_entropy", "magnitude", "phase"};
    (void)plan;
    return feature_names_add(names, "", list, VALUE_COUNT, error);
}

/* The angle of x + iy, given its magnitude, to 10⁻⁶ radians. */
static lanes angle(lanes x, lanes y, lanes magnitude)
{
    /* Within the first octant, by the tangent of half the angle, which is at most 0.4143. */
    lanes across = lanes_abs(x);
    lanes up = lanes_abs(y);
    lanes t = lanes_ratio(lanes_min(across, up), magnitude + lanes_max(across, up), 0);
    lanes u = t * t;
    lanes series = 2.0F / 9 - u * (2.0F / 11 - u * (2.0F / 15));
    lanes turn = t * (2 - u * (2.0F / 3 - u * (2.0F / 5 - u * (2.0F / 7 - u * series))));
    turn = lanes_select(up > across, (float)M_PI_2 - turn, turn);
    turn = lanes_select(x < 0, (float)M_PI - turn, turn);
    return lanes_select(y < 0, -turn, turn);
}

/* Needs the window's transform. */
static void measure_analytic_signal(struct lane_window *window)
{
    const lanes *hilbert = lane_fft_hilbert(&window->fft);
    lanes magnitudes = {0};
    lanes phases = {0};
    for (size_t i = 0; i < window->length; i++) {
        lanes x = window->samples[i];
        lanes y = hilbert[i];
        lanes magnitude = lanes_sqrt(x * x + y * y);
        magnitudes += magnitude;
        phases += angle(x, y, magnitude);
    }
    window->values[MAGNITUDE] = magnitudes / (float)window->length;
    window->values[PHASE] = phases / (float)window->length;
}

static void fill(struct lane_window *window)
{
    lane_window_centre(window);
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
    lane_window_measure(state, input, values, plan->values, fill);
}

const struct feature_method VARIANT(nonlinear_method) = {
    .fewest_samples = FRACTAL_FEWEST_SAMPLES,
    .uses_lanes = true,
    .name = name,
    .state_size = sizeof(struct lane_window),
    .open = lane_window_open_spectral,
    .close = lane_window_close,
    .measure = measure,
};
