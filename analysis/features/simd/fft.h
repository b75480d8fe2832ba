/* The Fourier transform of several real signals at once, of any length.
 *
 * Spectra use FFTW. This one serves the features of many short windows, on which FFTW's transforms
 * alone take three times as long as the whole of `mfcc`, and longer than the whole of `nonlinear`
 * (tests/bench/bench_twins.py). That is only about 0.1 s on a study of 21 people, but `mfcc` would
 * fall far short of its target in bench_features.py. */
#pragma once

#include "analysis/numerics/simd/simd.h"

#define simd_fft_init VARIANT(simd_fft_init)
#define simd_fft_forward VARIANT(simd_fft_forward)
#define simd_fft_hilbert VARIANT(simd_fft_hilbert)
#define simd_fft_destroy VARIANT(simd_fft_destroy)

struct simd_complex {
    simd_float re, im;
};

/* A zeroed struct is empty. */
struct simd_fft {
    size_t length;
    size_t size; /* of the complex transform: half an even length, or all of an odd one */
    struct root {
        float re, im;
    } * roots; /* e^(-2πi k ÷ length) */
    size_t radices[64];
    size_t passes;
    /* The work goes to and fro between just two arrays, so that it stays in the nearest cache. */
    simd_float *samples; /* the first of them, for the caller to fill */
    struct simd_complex *other;
    struct simd_complex *folded; /* for a large prime factor */
    const float *upcoming;
};

/* Destroy it whether or not this succeeds. */
bool simd_fft_init(struct simd_fft *fft, size_t length, struct error *error);

/* Turns `samples` into bins 0 to length ÷ 2, which the caller may overwrite. Prefetches from
 * `upcoming` as it goes. */
struct simd_complex *simd_fft_forward(struct simd_fft *fft, const float *upcoming);

/* Turns those bins into the Hilbert transform of the samples. */
const simd_float *simd_fft_hilbert(struct simd_fft *fft);

void simd_fft_destroy(struct simd_fft *fft);
