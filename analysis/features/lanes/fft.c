/* Stockham's self-sorting FFT, with one pass for each factor of the size. */
#include "analysis/features/lanes/fft.h"

#include <stdlib.h>

#include "base/memory.h"

#define INLINE static inline __attribute__((always_inline))

typedef struct lane_complex pair;

enum { UNROLLED_MAX = 11 }; /* 600 ms at 256 Hz is 2 × 7 × 11 samples */

bool lane_fft_init(struct lane_fft *fft, size_t length, struct error *error)
{
    size_t size = length % 2 ? length : length / 2;
    *fft = (struct lane_fft){length, size, allocate(length, sizeof *fft->roots, error)};
    fft->bins = (pair *)lanes_allocate(2 * (4 * size + 1), error);
    if (!fft->roots || !fft->bins) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(fft->spare); i++) {
        fft->spare[i] = fft->bins + 1 + (i + 1) * size;
    }
    for (size_t k = 0; k < length; k++) {
        double angle = -2 * M_PI * (double)k / (double)length;
        fft->roots[k] = (struct root){(float)cos(angle), (float)sin(angle)};
    }
    for (; size % 4 == 0; size /= 4) {
        fft->radices[fft->passes++] = 4;
    }
    for (size_t radix = 2; size > 1; radix++) {
        for (; size % radix == 0; size /= radix) {
            fft->radices[fft->passes++] = radix;
        }
    }
    return true;
}

INLINE pair add(pair a, pair b)
{
    return (pair){a.re + b.re, a.im + b.im};
}

INLINE pair subtract(pair a, pair b)
{
    return (pair){a.re - b.re, a.im - b.im};
}

INLINE pair turn(pair a, struct root by)
{
    return (pair){a.re * by.re - a.im * by.im, a.re * by.im + a.im * by.re};
}

INLINE pair times_minus_i(pair a)
{
    return (pair){a.im, -a.re};
}

INLINE pair conjugate(pair a)
{
    return (pair){a.re, -a.im};
}

/* One small transform. Input j is in[j × gap], and output k, turned by roots[k × twist], goes to
 * out[k × stride]. Root `unit` is the radix's own. */
struct butterfly {
    const pair *in;
    pair *out;
    const struct root *roots;
    size_t gap, stride, twist, unit;
};

INLINE void emit(struct butterfly b, size_t k, pair value)
{
    b.out[k * b.stride] = k > 0 && b.twist > 0 ? turn(value, b.roots[k * b.twist]) : value;
}

INLINE void radix_2(struct butterfly b)
{
    pair first = b.in[0];
    pair second = b.in[b.gap];
    emit(b, 0, add(first, second));
    emit(b, 1, subtract(first, second));
}

INLINE void radix_4(struct butterfly b)
{
    pair even_sum = add(b.in[0], b.in[2 * b.gap]);
    pair even_gap = subtract(b.in[0], b.in[2 * b.gap]);
    pair odd_sum = add(b.in[b.gap], b.in[3 * b.gap]);
    pair odd_gap = times_minus_i(subtract(b.in[b.gap], b.in[3 * b.gap]));
    emit(b, 0, add(even_sum, odd_sum));
    emit(b, 1, add(even_gap, odd_gap));
    emit(b, 2, subtract(even_sum, odd_sum));
    emit(b, 3, subtract(even_gap, odd_gap));
}

/* Inputs j and radix - j share a cosine and a sine, and so do outputs k and radix - k. */
INLINE void radix_odd(struct butterfly b, size_t radix, pair *folded)
{
    size_t half = radix / 2;
    pair first = b.in[0];
    pair total = first;
#pragma GCC unroll 5
    for (size_t j = 1; j <= half; j++) {
        folded[j] = add(b.in[j * b.gap], b.in[(radix - j) * b.gap]);
        folded[half + j] = subtract(b.in[j * b.gap], b.in[(radix - j) * b.gap]);
        total = add(total, folded[j]);
    }
    emit(b, 0, total);
#pragma GCC unroll 5
    for (size_t k = 1; k <= half; k++) {
        pair even = first;
        pair odd = {0};
        size_t power = 0;
#pragma GCC unroll 5
        for (size_t j = 1; j <= half; j++) {
            power += power + k < radix ? k : k - radix;
            struct root root = b.roots[power * b.unit];
            even = (pair){even.re + root.re * folded[j].re, even.im + root.re * folded[j].im};
            odd = (pair){odd.re - root.im * folded[half + j].im,
                         odd.im + root.im * folded[half + j].re};
        }
        emit(b, k, add(even, odd));
        emit(b, radix - k, subtract(even, odd));
    }
}

/* `stride` is the product of the radices before this one. */
INLINE void pass_of(const struct lane_fft *fft, size_t radix, size_t stride, const pair *in,
                    pair *out, pair *folded)
{
    size_t gap = fft->size / radix;
    size_t fetched = stride > 1 ? fft->size : 0;
    size_t spacing = fft->length / fft->size;
    for (size_t start = 0; start < gap; start += stride) {
        for (size_t i = 0; i < stride; i++) {
            struct butterfly b = {in + start + i, out + radix * start + i, fft->roots,   gap,
                                  stride,         start * spacing,         gap * spacing};
#pragma GCC unroll 11
            for (size_t j = 0; j < radix; j++) {
                lanes_prefetch(fft->upcoming, fetched++);
            }
            if (radix == 2) {
                radix_2(b);
            } else if (radix == 4) {
                radix_4(b);
            } else {
                radix_odd(b, radix, folded);
            }
        }
    }
}

/* A constant radix lets the compiler keep a whole butterfly in registers. */
#define PASS_OF(radix)                                                                             \
    case radix: {                                                                                  \
        pair folded[UNROLLED_MAX];                                                                 \
        pass_of(fft, radix, stride, in, out, folded);                                              \
        break;                                                                                     \
    }

static void pass(const struct lane_fft *fft, size_t radix, size_t stride, const pair *in, pair *out)
{
    switch (radix) {
        PASS_OF(2)
        PASS_OF(3)
        PASS_OF(4)
        PASS_OF(5)
        PASS_OF(7)
        PASS_OF(11)
    default:
        pass_of(fft, radix, stride, in, out, fft->spare[2]);
    }
}

/* Returns one of the first two spare arrays. `in` is neither. */
static const pair *transform(const struct lane_fft *fft, const pair *in)
{
    size_t stride = 1;
    for (size_t i = 0; i < fft->passes; stride *= fft->radices[i++]) {
        pass(fft, fft->radices[i], stride, in, fft->spare[i % 2]);
        in = fft->spare[i % 2];
    }
    return in;
}

/* An even number of real samples is transformed as half as many complex ones. This step turns that
 * transform into the real one; given the real one's conjugate, it turns it back. */
static void unpack(const struct lane_fft *fft, pair *out, const pair *in, pair last)
{
    for (size_t k = 0; 2 * k <= fft->size; k++) {
        pair mirror = conjugate(k > 0 ? in[fft->size - k] : last);
        pair sum = add(in[k], mirror);
        struct root root = {fft->roots[k].re / 2, fft->roots[k].im / 2};
        pair even = {sum.re / 2, sum.im / 2};
        pair odd = turn(times_minus_i(subtract(in[k], mirror)), root);
        out[k] = add(even, odd);
        out[fft->size - k] = conjugate(subtract(even, odd));
    }
}

void lane_fft_forward(struct lane_fft *fft, const lanes *samples, const float *upcoming)
{
    fft->upcoming = upcoming;
    if (fft->length % 2 == 0) {
        const pair *packed = transform(fft, (const pair *)samples);
        unpack(fft, fft->bins, packed, packed[0]);
        return;
    }
    for (size_t i = 0; i < fft->length; i++) {
        fft->bins[i] = (pair){samples[i]};
    }
    memmove(fft->bins, transform(fft, fft->bins), (fft->length / 2 + 1) * sizeof(pair));
}

/* The inverse transform is the conjugate of the forward transform of the conjugate. */
void lane_fft_hilbert(struct lane_fft *fft, lanes *samples)
{
    size_t size = fft->size;
    pair *bins = fft->bins;
    bins[0] = (pair){0};
    for (size_t k = 1; 2 * k < fft->length; k++) {
        bins[k] = conjugate(times_minus_i(bins[k]));
    }
    float scale = 1 / (float)size;
    if (fft->length % 2 == 0) {
        unpack(fft, bins, bins, bins[0]);
        const pair *packed = transform(fft, bins);
        for (size_t i = 0; i < size; i++) {
            samples[2 * i] = packed[i].re * scale;
            samples[2 * i + 1] = packed[i].im * -scale;
        }
        return;
    }
    for (size_t k = 1; 2 * k < size; k++) {
        bins[size - k] = conjugate(bins[k]);
    }
    const pair *result = transform(fft, bins);
    for (size_t i = 0; i < size; i++) {
        samples[i] = result[i].re * scale;
    }
}

void lane_fft_destroy(struct lane_fft *fft)
{
    free(fft->roots);
    free(fft->bins);
    *fft = (struct lane_fft){0};
}
