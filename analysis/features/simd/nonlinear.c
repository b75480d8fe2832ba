/* Fractal measures and entropies of a window, and the `nonlinear` set that is made of them. The
 * entropies are AntroPy's with its defaults. A flat window has no entropy, dimension 1 and exponent
 * ½. */
#include "analysis/features/simd/window.h"
#include "base/memory.h"
#include "base/os/libc.h"

enum { HIGUCHI_STEPS = FRACTAL_FEWEST_SAMPLES / 2, HURST_SHORTEST = 8, FLUCTUATION_SHORTEST = 4 };

/* The least-squares slope of log y on log x, over the points whose y is positive. */
struct power_law {
    simd_float count, x, y, xx, xy;
};

static void power_law_add(struct power_law *law, float x, simd_float y)
{
    simd_float weight = simd_select(y > 0, simd_of(1), (simd_float){0});
    simd_float log_x = simd_log(simd_of(x));
    simd_float log_y = weight * simd_log(y);
    law->count += weight;
    law->x += weight * log_x;
    law->y += log_y;
    law->xx += weight * log_x * log_x;
    law->xy += log_x * log_y;
}

static simd_float power_law_exponent(const struct power_law *law, float otherwise)
{
    simd_float spread =
        simd_select(law->count > 1, law->count * law->xx - law->x * law->x, (simd_float){0});
    return simd_ratio(law->count * law->xy - law->x * law->y, spread, otherwise);
}

static simd_float curve_length(const struct simd_window *window)
{
    simd_float length = {0};
    for (size_t i = 1; i < window->length; i++) {
        length += simd_abs(window->samples[i] - window->samples[i - 1]);
    }
    return length;
}

static simd_float katz_dimension(const struct simd_window *window)
{
    simd_float farthest = {0};
    for (size_t i = 1; i < window->length; i++) {
        farthest = simd_max(farthest, simd_abs(window->samples[i] - window->samples[0]));
    }
    simd_float steps = simd_of((float)(window->length - 1));
    simd_float extent = simd_log(simd_ratio(farthest * steps, curve_length(window), 1));
    return simd_select(extent != 0, simd_log(steps) / extent, simd_of(1));
}

static simd_float higuchi_dimension(const struct simd_window *window)
{
    const simd_float *samples = window->samples;
    size_t length = window->length;
    struct power_law law = {0};
    for (size_t step = 1; step <= HIGUCHI_STEPS; step++) {
        simd_float total = {0};
        for (size_t start = 0; start < step; start++) {
            simd_float sum = {0};
            unsigned terms = 0;
            for (size_t i = start + step; i < length; i += step, terms++) {
                sum += simd_abs(samples[i] - samples[i - step]);
            }
            total += sum * (1 / (float)terms);
        }
        power_law_add(&law, 1 / (float)step, total / (float)(step * step * step));
    }
    return power_law_exponent(&law, 1);
}

static simd_float petrosian_dimension(const struct simd_window *window)
{
    const simd_float *samples = window->samples;
    simd_ints turns = {0};
    for (size_t i = 2; i < window->length; i++) {
        turns -= (samples[i] < samples[i - 1]) ^ (samples[i - 1] < samples[i - 2]);
    }
    simd_float length = simd_of((float)window->length);
    return simd_log(length) / simd_log(length * length / (length + 0.4F * simd_from_ints(turns)));
}

/* 0 for a flat stretch. */
static simd_float rescaled_range(const simd_float *samples, size_t count)
{
    simd_float change = simd_mean_change(samples, count);
    simd_float walk = {0};
    simd_float highest = {0};
    simd_float lowest = {0};
    simd_float squares = {0};
    for (size_t i = 0; i < count; i++) {
        simd_float centred = (samples[i] - samples[0]) - change;
        walk += centred;
        highest = simd_max(highest, walk);
        lowest = simd_min(lowest, walk);
        squares += centred * centred;
    }
    return simd_ratio(highest - lowest, simd_sqrt(squares * (1 / (float)count)), 0);
}

/* By rescaled range, over the whole window, its halves, and so on down to 8 samples. */
static simd_float hurst_exponent(const struct simd_window *window)
{
    struct power_law law = {0};
    for (size_t size = window->length; size >= HURST_SHORTEST; size /= 2) {
        simd_float sum = {0};
        simd_ints stretches = {0};
        for (size_t start = 0; start + size <= window->length; start += size) {
            simd_float range = rescaled_range(window->samples + start, size);
            sum += range;
            stretches -= range > 0;
        }
        power_law_add(&law, (float)size, simd_ratio(sum, simd_from_ints(stretches), 0));
    }
    return power_law_exponent(&law, 0.5F);
}

/* The sum of squares about the best straight line. */
static simd_float squares_off_trend(const simd_float *walk, size_t count)
{
    float middle = (float)(count - 1) / 2;
    simd_float level = walk[0] + simd_mean_change(walk, count);
    simd_float slope = {0};
    for (size_t i = 0; i < count; i++) {
        slope += ((float)i - middle) * (walk[i] - level);
    }
    slope *= 12 / ((float)count * (float)(count * count - 1));
    simd_float squares = {0};
    for (size_t i = 0; i < count; i++) {
        simd_float residual = (walk[i] - level) - ((float)i - middle) * slope;
        squares += residual * residual;
    }
    return squares;
}

/* Detrended fluctuation analysis. Sizes grow by a fifth, up to a tenth of the window; but 4 and 5
 * are always among them. */
static simd_float fluctuation_exponent(const struct simd_window *window)
{
    simd_float *walk = window->scratch;
    simd_float position = {0};
    for (size_t i = 0; i < window->length; i++) {
        walk[i] = position += window->centred[i];
    }
    struct power_law law = {0};
    double next = FLUCTUATION_SHORTEST;
    for (size_t size = 0; size <= FLUCTUATION_SHORTEST || next <= 0.1 * (double)window->length;) {
        if ((size_t)next > size) {
            size = (size_t)next;
            size_t covered = window->length - window->length % size;
            simd_float squares = {0};
            for (size_t start = 0; start < covered; start += size) {
                squares += squares_off_trend(walk + start, size);
            }
            /* In units of the window's own deviation, which keeps the logarithms small. */
            simd_float relative = simd_ratio(squares / (float)covered, window->variance, 0);
            power_law_add(&law, (float)size / FLUCTUATION_SHORTEST, simd_sqrt(relative));
        }
        next *= 1.2;
    }
    return power_law_exponent(&law, 0.5F);
}

/* Shannon's entropy, in bits, of the weights' shares. */
static simd_float bits_of(const simd_float *weights, size_t count)
{
    simd_float total = {0};
    for (size_t i = 0; i < count; i++) {
        total += weights[i];
    }
    simd_float scale = simd_ratio(simd_of(1), total, 0);
    simd_float nats = {0};
    for (size_t i = 0; i < count; i++) {
        simd_float share = weights[i] * scale;
        nats -= share * simd_log(share);
    }
    return nats * (float)M_LOG2E;
}

/* Leaves the window's transform in its FFT. */
static simd_float spectral_entropy(struct simd_window *window)
{
    memcpy(window->fft.samples, window->centred, window->length * sizeof(simd_float));
    const struct simd_complex *bins = simd_fft_forward(&window->fft, window->upcoming);
    size_t half = window->length / 2;
    for (size_t k = 1; k <= half; k++) {
        struct simd_complex bin = bins[k];
        window->scratch[k - 1] = bin.re * bin.re + bin.im * bin.im;
    }
    if (window->length % 2 == 0) {
        window->scratch[half - 1] /= 2; /* the last bin has no mirror image */
    }
    return bits_of(window->scratch, half);
}

/* Of two equal samples, the earlier counts as the smaller. */
static simd_float permutation_entropy(const struct simd_window *window)
{
    simd_ints counts[6] = {0};
    for (const simd_float *x = window->samples; x + 2 < window->samples + window->length; x++) {
        simd_ints first_rises = x[0] <= x[1];
        simd_ints second_rises = x[1] <= x[2];
        simd_ints ends_higher = x[0] <= x[2];
        counts[0] -= first_rises & second_rises;
        counts[1] -= ~first_rises & ~second_rises;
        counts[2] -= ~second_rises & ends_higher;
        counts[3] -= first_rises & ~ends_higher;
        counts[4] -= ~first_rises & ends_higher;
        counts[5] -= second_rises & ~ends_higher;
    }
    simd_float weights[COUNT_OF(counts)];
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        weights[i] = simd_from_ints(counts[i]);
    }
    return bits_of(weights, COUNT_OF(weights));
}

/* Jacobi's method on a symmetric 3 × 3 matrix. off[i] is the cell in neither row nor column i.
 * A call to LAPACK for each window would make `clayton` half as slow again
 * (tests/bench/bench_twins.py). */
static void diagonalise(simd_float diagonal[3], simd_float off[3])
{
    enum { SWEEPS = 4 };
    for (int i = 0; i < 3 * SWEEPS; i++) {
        int p = (i + 1) % 3;
        int q = (i + 2) % 3;
        simd_float cell = off[i % 3];
        /* Chasing a negligible cell further would only reach slow subnormal numbers. */
        simd_ints rotates = cell * cell > 1e-12F * diagonal[p] * diagonal[q];
        simd_float tangent = simd_jacobi_tangent(diagonal[p], diagonal[q], cell, rotates);
        simd_float cosine = 1 / simd_sqrt(1 + tangent * tangent);
        diagonal[p] -= tangent * cell;
        diagonal[q] += tangent * cell;
        simd_float with_p = off[q];
        off[q] = cosine * (with_p - tangent * off[p]);
        off[p] = cosine * (off[p] + tangent * with_p);
        off[i % 3] = (simd_float){0};
    }
}

/* Each triple of samples is first turned into its level, slope and bend. That keeps the singular
 * values, and keeps the small ones from being lost to rounding beside a large offset. */
static simd_float svd_entropy(const struct simd_window *window)
{
    simd_float diagonal[3] = {0};
    simd_float off[3] = {0};
    for (const simd_float *x = window->samples; x + 2 < window->samples + window->length; x++) {
        simd_float level = (x[0] + x[1] + x[2]) * 0.57735027F;
        simd_float slope = (x[2] - x[0]) * 0.70710678F;
        simd_float bend = ((x[2] - x[1]) - (x[1] - x[0])) * 0.40824829F;
        diagonal[0] += level * level;
        diagonal[1] += slope * slope;
        diagonal[2] += bend * bend;
        off[0] += slope * bend;
        off[1] += level * bend;
        off[2] += level * slope;
    }
    simd_float scale = simd_ratio(simd_of(1), diagonal[0] + diagonal[1] + diagonal[2], 0);
    for (int i = 0; i < 3; i++) {
        diagonal[i] *= scale;
        off[i] *= scale;
    }
    diagonalise(diagonal, off);
    for (int i = 0; i < 3; i++) {
        diagonal[i] = simd_sqrt(simd_max(diagonal[i], (simd_float){0}));
    }
    return bits_of(diagonal, 3);
}

/* For the templates of two and of three samples that start at one place, how many others match. */
struct matches {
    simd_ints of_two, of_three;
};

/* Goes along each lag, so that a pair of samples is compared once for every template it is in. */
static void count_matches(struct matches *matches, const simd_float *x, size_t length,
                          simd_float tolerance)
{
    memset(matches, 0, length * sizeof *matches);
    for (size_t lag = 1; lag + 1 < length; lag++) {
        simd_ints second = simd_abs(x[1] - x[lag + 1]) <= tolerance;
        simd_ints two = second & (simd_abs(x[0] - x[lag]) <= tolerance);
        size_t last = length - lag - 2;
        for (size_t i = 0; i < last; i++) {
            simd_ints third = simd_abs(x[i + 2] - x[i + lag + 2]) <= tolerance;
            matches[i].of_two -= two;
            matches[i].of_three -= two & third;
            matches[i + lag].of_two -= two;
            matches[i + lag].of_three -= two & third;
            two = second & third;
            second = third;
        }
        matches[last].of_two -= two;
        matches[last + lag].of_two -= two;
    }
}

/* In nats, of order 2. Where nothing matches, sample entropy is the largest that it could be. */
static void template_entropies(const struct simd_window *window, simd_float *approximate,
                               simd_float *sample)
{
    struct matches *matches = (struct matches *)window->scratch;
    count_matches(matches, window->samples, window->length, 0.2F * simd_sqrt(window->variance));
    size_t triples = window->length - 2;
    float count = (float)triples;
    simd_float at_end = simd_from_ints(matches[triples].of_two);
    simd_float logs_of_two = simd_log((at_end + 1) / (count + 1));
    simd_float logs_of_three = {0};
    simd_float all_of_two = -at_end; /* sample entropy leaves out the template that has no third */
    simd_float all_of_three = {0};
    for (size_t i = 0; i < triples; i++) {
        simd_float of_two = simd_from_ints(matches[i].of_two);
        simd_float of_three = simd_from_ints(matches[i].of_three);
        logs_of_two += simd_log((of_two + 1) / (count + 1));
        logs_of_three += simd_log((of_three + 1) / count);
        all_of_two += of_two;
        all_of_three += of_three;
    }
    *approximate = logs_of_two / (count + 1) - logs_of_three / count;
    *sample = simd_log(simd_ratio(all_of_two, all_of_three, count * (count - 1) / 2));
}

void complexity_measure(struct simd_window *window, simd_float *values)
{
    values[0] = curve_length(window);
    values[1] = higuchi_dimension(window);
    values[2] = katz_dimension(window);
    values[3] = petrosian_dimension(window);
    values[4] = fluctuation_exponent(window);
    template_entropies(window, &values[5], &values[6]);
    values[7] = permutation_entropy(window);
    values[8] = spectral_entropy(window);
    values[9] = svd_entropy(window);
}

/* `nonlinear`: Shishkin's seven measures of roughness, spectrum and analytic signal. */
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

const struct feature_method VARIANT(nonlinear_method) = {
    .fewest_samples = FRACTAL_FEWEST_SAMPLES,
    .name = name,
    .state_size = sizeof(struct simd_window),
    .open = simd_window_open,
    .close = simd_window_close,
    .measure = simd_window_measure,
    .fill = fill,
    .uses_fft = true,
};
