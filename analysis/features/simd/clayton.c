/* `clayton`: the 28 measures of Clayton's Table 7.1, with their first and second differences from
 * one window to the next. */
#include "analysis/features/simd/window.h"
#include "base/os/libc.h"

enum {
    RMS = AMPLITUDE_COUNT,
    ENERGY,
    NONLINEAR_ENERGY,
    INTEGRAL,
    SKEW,
    KURTOSIS,
    ENHANCEMENT,
    COMPLEXITY,
    MEASURES = COMPLEXITY + COMPLEXITY_COUNT,
};

static bool name(struct string_list *names, const struct feature_plan *plan, struct error *error)
{
    static const char *const prefixes[] = {"", "delta_", "delta2_"};
    static const char *const list[MEASURES - AMPLITUDE_COUNT] = {"rms",
                                                                 "energy",
                                                                 "nonlinear_energy",
                                                                 "integral",
                                                                 "skew",
                                                                 "kurtosis",
                                                                 "enhancement",
                                                                 "curve_length",
                                                                 "higuchi",
                                                                 "katz",
                                                                 "petrosian",
                                                                 "dfa",
                                                                 "approximate_entropy",
                                                                 "sample_entropy",
                                                                 "permutation_entropy",
                                                                 "spectral_entropy",
                                                                 "svd_entropy"};
    (void)plan;
    bool ok = true;
    for (size_t i = 0; ok && i < 3; i++) {
        ok = feature_names_add(names, prefixes[i], amplitude_names, AMPLITUDE_COUNT, error) &&
             feature_names_add(names, prefixes[i], list, MEASURES - AMPLITUDE_COUNT, error);
    }
    return ok;
}

/* Teager's x[i]² - x[i-1] x[i+1], summed. An offset adds only the difference of the end slopes. */
static simd_float nonlinear_energy(const struct simd_window *window)
{
    const simd_float *x = window->centred;
    size_t last = window->length - 1;
    simd_float sum = {0};
    for (size_t i = 1; i < last; i++) {
        sum += x[i] * x[i] - x[i - 1] * x[i + 1];
    }
    return sum + window->mean * ((x[1] - x[0]) - (x[last] - x[last - 1]));
}

/* Simpson's rule over samples one unit apart. As in SciPy, an odd interval at the end is taken
 * from the parabola through the last three samples. */
static simd_float integral(const struct simd_window *window)
{
    const simd_float *x = window->centred;
    size_t last = window->length - 1;
    simd_float sum = {0};
    for (size_t i = 1; i < last; i += 2) {
        sum += x[i - 1] + 4 * x[i] + x[i + 1];
    }
    if (last % 2) {
        sum += (5 * x[last] + 8 * x[last - 1] - x[last - 2]) / 4;
    }
    return sum / 3 + window->mean * (float)last;
}

static void measure_shape(struct simd_window *window)
{
    simd_float scale = simd_ratio(simd_of(1), window->values[AMPLITUDE_SD], 0);
    simd_float cubes = {0};
    simd_float fourths = {0};
    for (size_t i = 0; i < window->length; i++) {
        simd_float z = window->centred[i] * scale;
        cubes += z * z * z;
        fourths += (z * z) * (z * z);
    }
    window->values[SKEW] = cubes / (float)window->length;
    window->values[KURTOSIS] =
        simd_select(scale > 0, fourths / (float)window->length - 3, (simd_float){0});
}

static void fill(struct simd_window *window)
{
    simd_float *values = window->values;
    amplitude_measure(window);
    measure_shape(window);
    simd_float mean_square = window->variance + window->mean * window->mean;
    values[RMS] = simd_sqrt(mean_square);
    values[ENERGY] = mean_square * (float)window->length;
    values[NONLINEAR_ENERGY] = nonlinear_energy(window);
    values[INTEGRAL] = integral(window);
    /* The enhancement and the differences are set once the window before is known. */
    values[ENHANCEMENT] = (simd_float){0};
    memset(values + MEASURES, 0, 2 * MEASURES * sizeof *values);
    complexity_measure(window, values + COMPLEXITY);
}

/* Nothing before the epoch is read: the first window is its own predecessor, and a difference that
 * lacks earlier windows is 0. */
static void add_context(float *row, size_t window)
{
    const float *before = window > 0 ? row - 3 * MEASURES : row;
    row[ENHANCEMENT] = before[RMS] > 0 ? 2 * (float)M_SQRT2 * row[AMPLITUDE_MAX] / before[RMS] : 0;
    for (size_t i = 0; i < MEASURES; i++) {
        row[MEASURES + i] = row[i] - before[i];
        row[2 * MEASURES + i] = window > 1 ? row[MEASURES + i] - before[MEASURES + i] : 0;
    }
}

static void measure(void *state, const struct feature_plan *plan, const struct feature_input *input,
                    float *values)
{
    simd_window_measure(state, plan, input, values);
    for (size_t i = 0; i < input->count; i++) {
        add_context(values + i * plan->values, i % plan->windows);
    }
}

const struct feature_method VARIANT(clayton_method) = {
    .fewest_samples = FRACTAL_FEWEST_SAMPLES,
    .name = name,
    .state_size = sizeof(struct simd_window),
    .open = simd_window_open,
    .close = simd_window_close,
    .measure = measure,
    .fill = fill,
    .uses_fft = true,
};
