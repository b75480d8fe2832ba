#include "analysis/features/simd/entropy.h"

#include "base/memory.h"
#include "base/os/libc.h"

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

simd_float spectral_entropy(struct simd_window *window)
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
simd_float permutation_entropy(const struct simd_window *window)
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
simd_float svd_entropy(const struct simd_window *window)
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

void template_entropies(const struct simd_window *window, simd_float *approximate,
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
