/* The Fourier transform of real signals in lanes, of any length. FFTW takes one short window at a
 * time, and is several times slower on them. */
#pragma once

#include "analysis/signal/lanes/lanes.h"

#define lane_fft_init VARIANT(lane_fft_init)
#define lane_fft_forward VARIANT(lane_fft_forward)
#define lane_fft_hilbert VARIANT(lane_fft_hilbert)
#define lane_fft_destroy VARIANT(lane_fft_destroy)

struct lane_complex {
    lanes re, im;
};

/* A zeroed struct is empty. */
struct lane_fft {
    size_t length;
    size_t size; /* of the complex transform: half an even length, or all of an odd one */
    struct root {
        float re, im;
    } * roots; /* e^(-2πi k ÷ length) */
    size_t radices[64];
    size_t passes;
    /* The work goes to and fro between just two arrays, so that it stays in the nearest cache. */
    lanes *samples; /* the first of them, for the caller to fill */
    struct lane_complex *other;
    struct lane_complex *folded; /* for a large prime factor */
    const float *upcoming;
};

/* Destroy it whether or not this succeeds. */
bool lane_fft_init(struct lane_fft *fft, size_t length, struct error *error);

/* Turns `samples` into bins 0 to length ÷ 2, which the caller may overwrite. Prefetches from
 * `upcoming` as it goes. */
struct lane_complex *lane_fft_forward(struct lane_fft *fft, const float *upcoming);

/* Turns those bins into the Hilbert transform of the samples. */
const lanes *lane_fft_hilbert(struct lane_fft *fft);

void lane_fft_destroy(struct lane_fft *fft);
