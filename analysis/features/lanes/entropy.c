#include "analysis/features/lanes/entropy.h"

#include "base/memory.h"

static lanes bits_of(const lanes *weights, size_t count)
{
    lanes total = {0};
    for (size_t i = 0; i < count; i++) {
        total += weights[i];
    }
    lanes scale = lanes_ratio(lanes_of(1), total, 0);
    lanes nats = {0};
    for (size_t i = 0; i < count; i++) {
        lanes share = weights[i] * scale;
        nats -= share * lanes_log(share);
    }
    return nats * (float)M_LOG2E;
}

lanes spectral_entropy(struct lane_window *window)
{
    memcpy(window->fft.samples, window->centred, window->length * sizeof(lanes));
    const struct lane_complex *bins = lane_fft_forward(&window->fft, window->upcoming);
    size_t half = window->length / 2;
    for (size_t k = 1; k <= half; k++) {
        struct lane_complex bin = bins[k];
        window->scratch[k - 1] = bin.re * bin.re + bin.im * bin.im;
    }
    if (window->length % 2 == 0) {
        window->scratch[half - 1] /= 2; /* the last bin has no mirror image */
    }
    return bits_of(window->scratch, half);
}

/* Of two equal samples, the earlier counts as the smaller. */
lanes permutation_entropy(const struct lane_window *window)
{
    lane_ints counts[6] = {0};
    for (const lanes *x = window->samples; x + 2 < window->samples + window->length; x++) {
        lane_ints first_rises = x[0] <= x[1];
        lane_ints second_rises = x[1] <= x[2];
        lane_ints ends_higher = x[0] <= x[2];
        counts[0] -= first_rises & second_rises;
        counts[1] -= ~first_rises & ~second_rises;
        counts[2] -= ~second_rises & ends_higher;
        counts[3] -= first_rises & ~ends_higher;
        counts[4] -= ~first_rises & ends_higher;
        counts[5] -= second_rises & ~ends_higher;
    }
    lanes weights[COUNT_OF(counts)];
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        weights[i] = lanes_from_ints(counts[i]);
    }
    return bits_of(weights, COUNT_OF(weights));
}

/* Jacobi's method on a symmetric 3 × 3 matrix. off[i] is the cell in neither row nor column i. */
static void diagonalise(lanes diagonal[3], lanes off[3])
{
    enum { SWEEPS = 4 };
    for (int i = 0; i < 3 * SWEEPS; i++) {
        int p = (i + 1) % 3;
        int q = (i + 2) % 3;
        lanes cell = off[i % 3];
        /* Chasing a negligible cell further would only reach slow subnormal numbers. */
        lane_ints turns = cell * cell > 1e-12F * diagonal[p] * diagonal[q];
        lanes tangent = lanes_jacobi_tangent(diagonal[p], diagonal[q], cell, turns);
        lanes cosine = 1 / lanes_sqrt(1 + tangent * tangent);
        diagonal[p] -= tangent * cell;
        diagonal[q] += tangent * cell;
        lanes with_p = off[q];
        off[q] = cosine * (with_p - tangent * off[p]);
        off[p] = cosine * (off[p] + tangent * with_p);
        off[i % 3] = (lanes){0};
    }
}

/* Each triple of samples is first turned into its level, slope and bend. That keeps the singular
 * values, and keeps the small ones from being lost to rounding beside a large offset. */
lanes svd_entropy(const struct lane_window *window)
{
    lanes diagonal[3] = {0};
    lanes off[3] = {0};
    for (const lanes *x = window->samples; x + 2 < window->samples + window->length; x++) {
        lanes level = (x[0] + x[1] + x[2]) * 0.57735027F;
        lanes slope = (x[2] - x[0]) * 0.70710678F;
        lanes bend = ((x[2] - x[1]) - (x[1] - x[0])) * 0.40824829F;
        diagonal[0] += level * level;
        diagonal[1] += slope * slope;
        diagonal[2] += bend * bend;
        off[0] += slope * bend;
        off[1] += level * bend;
        off[2] += level * slope;
    }
    lanes scale = lanes_ratio(lanes_of(1), diagonal[0] + diagonal[1] + diagonal[2], 0);
    for (int i = 0; i < 3; i++) {
        diagonal[i] *= scale;
        off[i] *= scale;
    }
    diagonalise(diagonal, off);
    for (int i = 0; i < 3; i++) {
        diagonal[i] = lanes_sqrt(lanes_max(diagonal[i], (lanes){0}));
    }
    return bits_of(diagonal, 3);
}

/* For the templates of two and of three samples that start at one place, how many others match. */
struct matches {
    lane_ints of_two, of_three;
};

/* Goes along each lag, so that a pair of samples is compared once for every template it is in. */
static void count_matches(struct matches *matches, const lanes *x, size_t length, lanes tolerance)
{
    memset(matches, 0, length * sizeof *matches);
    for (size_t lag = 1; lag + 1 < length; lag++) {
        lane_ints second = lanes_abs(x[1] - x[lag + 1]) <= tolerance;
        lane_ints two = second & (lanes_abs(x[0] - x[lag]) <= tolerance);
        size_t last = length - lag - 2;
        for (size_t i = 0; i < last; i++) {
            lane_ints third = lanes_abs(x[i + 2] - x[i + lag + 2]) <= tolerance;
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

void template_entropies(const struct lane_window *window, lanes *approximate, lanes *sample)
{
    struct matches *matches = (struct matches *)window->scratch;
    count_matches(matches, window->samples, window->length, 0.2F * lanes_sqrt(window->variance));
    size_t triples = window->length - 2;
    float count = (float)triples;
    lanes at_end = lanes_from_ints(matches[triples].of_two);
    lanes logs_of_two = lanes_log((at_end + 1) / (count + 1));
    lanes logs_of_three = {0};
    lanes all_of_two = -at_end; /* sample entropy leaves out the template that has no third */
    lanes all_of_three = {0};
    for (size_t i = 0; i < triples; i++) {
        lanes of_two = lanes_from_ints(matches[i].of_two);
        lanes of_three = lanes_from_ints(matches[i].of_three);
        logs_of_two += lanes_log((of_two + 1) / (count + 1));
        logs_of_three += lanes_log((of_three + 1) / count);
        all_of_two += of_two;
        all_of_three += of_three;
    }
    *approximate = logs_of_two / (count + 1) - logs_of_three / count;
    *sample = lanes_log(lanes_ratio(all_of_two, all_of_three, count * (count - 1) / 2));
}
