/* A trial's phase spectrum, by which a copy of it is known. Rescaling leaves the phases alone, and
 * a filter turns them all smoothly within the band that it keeps. */
#pragma once

#include <complex.h>

#include "analysis/numerics/matrix.h"
#include "eeg/recording.h"

enum {
    PHASE_ROWS = 8,
    PHASE_BINS = 64,
    PHASE_FINGERPRINT_SIZE = 4 * (PHASE_BINS / 2 - 2) * 2,
};

/* Each row is a channel, or the difference of two. A value has size 1, or is 0 where the signal has
 * nothing of its own at that frequency. */
struct phase_spectrum {
    float complex values[PHASE_ROWS][PHASE_BINS];
};

/* The samples of one row: `plus`, less `minus` unless that is NULL. */
struct derivation {
    const float *plus, *minus;
};

/* The tapered Fourier basis that phase_spectrum_make needs. Destroy it even after a failure. */
bool phase_basis_make(struct matrix *basis, struct error *error);

/* Of up to PHASE_ROWS derivations of `length` samples. It reads their first 1.6 s at most. */
bool phase_spectrum_make(struct phase_spectrum *spectrum, const struct matrix *basis,
                         const struct derivation *rows, size_t row_count, size_t length,
                         double rate, struct error *error);

/* A short vector whose dot product with a copy's is large, for finding what to compare. */
void phase_spectrum_fingerprint(const struct phase_spectrum *spectrum,
                                double fingerprint[PHASE_FINGERPRINT_SIZE]);

/* The natural log of the odds that the two are of one signal rather than of two, or 0. */
double phase_spectra_evidence(const struct phase_spectrum *a, const struct phase_spectrum *b);
