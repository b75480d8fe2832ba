/* Stockham's self-sorting FFT, with one pass for each factor of the size. */
#include "analysis/features/simd/fft.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/os/libc.h"

/* Instrumenting every inlined copy would take ten times as long as the rest of the file. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define INLINE static
#else
#define INLINE static inline __attribute__((always_inline))
#endif

typedef struct simd_complex pair;

enum { UNROLLED_MAX = 11 };

INLINE size_t complex_size(size_t length)
{
    return length % 2 ? length : length / 2;
}

bool simd_fft_init(struct simd_fft *fft, size_t length, struct error *error)
{
    size_t size = complex_size(length);
    *fft = (struct simd_fft){length, size, allocate(length, sizeof *fft->roots, error)};
    fft->samples = simd_allocate(2 * (3 * size + 1), error);
    if (!fft->roots || !fft->samples) {
        return false;
    }
    fft->other = (pair *)fft->samples + size + 1;
    fft->folded = fft->other + size;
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

INLINE pair twiddle(pair a, struct root by)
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

/* One small transform. Input j is in[j × gap], and output k, multiplied by roots[k × twiddle_step],
 * goes to out[k × stride]. Root `unit` is the radix's own. */
struct butterfly {
    const pair *in;
    pair *out;
    const struct root *roots;
    size_t gap, stride, twiddle_step, unit;
};

INLINE void emit(struct butterfly b, size_t k, pair value)
{
    b.out[k * b.stride] =
        k > 0 && b.twiddle_step > 0 ? twiddle(value, b.roots[k * b.twiddle_step]) : value;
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
INLINE void pass(const struct simd_fft *fft, size_t length, size_t radix, size_t stride,
                 const pair *in, pair *out)
{
    size_t size = complex_size(length);
    size_t gap = size / radix;
    size_t spacing = length / size;
    const struct root *roots = fft->roots;
    const float *upcoming = fft->upcoming;
    size_t fetched = stride > 1 ? size : 0;
    pair in_registers[UNROLLED_MAX];
    pair *folded = __builtin_constant_p(radix) ? in_registers : fft->folded;
    for (size_t start = 0; start < gap; start += stride) {
        for (size_t i = 0; i < stride; i++) {
            struct butterfly b = {in + start + i, out + radix * start + i, roots,        gap,
                                  stride,         start * spacing,         gap * spacing};
#pragma GCC unroll 11
            for (size_t j = 0; j < radix; j++) {
                simd_prefetch(upcoming, fetched++);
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
static void any_pass(const struct simd_fft *fft, size_t radix, size_t stride, const pair *in,
                     pair *out)
{
    switch (radix) {
    case 2:
        pass(fft, fft->length, 2, stride, in, out);
        break;
    case 3:
        pass(fft, fft->length, 3, stride, in, out);
        break;
    case 4:
        pass(fft, fft->length, 4, stride, in, out);
        break;
    case 5:
        pass(fft, fft->length, 5, stride, in, out);
        break;
    default:
        pass(fft, fft->length, radix, stride, in, out);
    }
}

INLINE void passes_7_11(const struct simd_fft *fft, size_t length)
{
    pass(fft, length, 7, 1, (const pair *)fft->samples, fft->other);
    pass(fft, length, 11, 7, fft->other, (pair *)fft->samples);
}

/* Of the first array. Returns whichever of the two holds the result. */
static const pair *transform(const struct simd_fft *fft)
{
    pair *arrays[2] = {(pair *)fft->samples, fft->other};
    /* The default window, 600 ms, at the headset's two rates. With constant sizes, half of the
     * instructions, which only worked out addresses, fall away. */
    if (fft->length == 154) {
        passes_7_11(fft, 154);
    } else if (fft->length == 77) {
        passes_7_11(fft, 77);
    } else {
        for (size_t i = 0, stride = 1; i < fft->passes; stride *= fft->radices[i++]) {
            any_pass(fft, fft->radices[i], stride, arrays[i % 2], arrays[1 - i % 2]);
        }
    }
    return arrays[fft->passes % 2];
}

/* An even number of real samples is transformed as half as many complex ones. This step turns that
 * transform into the real one; given the real one's conjugate, it turns it back. */
static void unpack(const struct simd_fft *fft, pair *out, const pair *in, pair last)
{
    size_t size = fft->size;
    const struct root *roots = fft->roots;
    for (size_t k = 0; 2 * k <= size; k++) {
        pair mirror = conjugate(k > 0 ? in[size - k] : last);
        pair sum = add(in[k], mirror);
        pair odd = twiddle(times_minus_i(subtract(in[k], mirror)), roots[k]);
        pair bin = {(sum.re + odd.re) / 2, (sum.im + odd.im) / 2};
        out[k] = bin;
        out[size - k] = (pair){sum.re - bin.re, bin.im - sum.im};
    }
}

pair *simd_fft_forward(struct simd_fft *fft, const float *upcoming)
{
    pair *bins = (pair *)fft->samples;
    fft->upcoming = upcoming;
    if (fft->length % 2 == 0) {
        const pair *packed = transform(fft);
        unpack(fft, bins, packed, packed[0]);
        return bins;
    }
    for (size_t i = fft->length; i-- > 0;) {
        simd_float sample = fft->samples[i];
        bins[i] = (pair){sample};
    }
    return memmove(bins, transform(fft), (fft->length / 2 + 1) * sizeof(pair));
}

/* The inverse transform is the conjugate of the forward transform of the conjugate. */
const simd_float *simd_fft_hilbert(struct simd_fft *fft)
{
    size_t size = fft->size;
    bool is_even = fft->length % 2 == 0;
    pair *bins = (pair *)fft->samples;
    bins[0] = (pair){0};
    for (size_t k = 1; 2 * k < fft->length; k++) {
        bins[k] = conjugate(times_minus_i(bins[k]));
        if (!is_even) {
            bins[size - k] = conjugate(bins[k]);
        }
    }
    if (is_even) {
        unpack(fft, bins, bins, bins[0]);
    }
    const pair *result = transform(fft);
    float scale = 1 / (float)size;
    for (size_t i = 0; i < size; i++) {
        if (is_even) {
            bins[i] = (pair){result[i].re * scale, result[i].im * -scale};
        } else {
            fft->samples[i] = result[i].re * scale;
        }
    }
    return fft->samples;
}

void simd_fft_destroy(struct simd_fft *fft)
{
    free(fft->roots);
    free(fft->samples);
}
