/* IIR filters as second-order sections: designed once, then run zero-phase or causally. */
#pragma once

#include <stddef.h>

#include "base/error.h"

enum { BUTTERWORTH_ORDER = 4 }; /* of every cleaning filter */
enum { FILTER_SECTIONS_MAX = 16, FILTER_PADDING_MAX = 3 * (2 * FILTER_SECTIONS_MAX + 1) };

/* A zeroed filter passes everything. Each design call adds its sections to those already there. */
struct filter {
    struct filter_section {
        double b0, b1, b2, a1, a2;
    } sections[FILTER_SECTIONS_MAX];
    size_t count;
};

/* As SciPy's butter. A `low_hz` of 0 gives a low-pass and a `high_hz` of 0 a high-pass; with both,
 * a band-pass of twice the order. Edges must lie below half the rate. */
bool filter_add_butterworth(struct filter *filter, int order, double low_hz, double high_hz,
                            double rate, struct error *error);

/* As SciPy's iirnotch. The notch is `hz` ÷ `quality` wide; 30 suits mains hum. */
bool filter_add_notch(struct filter *filter, double hz, double quality, double rate,
                      struct error *error);

/* Forwards and backwards in place, as SciPy's sosfiltfilt. A signal too short for SciPy's padding
 * is padded by as much as it has. */
void filter_zero_phase(const struct filter *filter, double *samples, size_t count);

/* The samples that filter_zero_phase mirrors at each end of `count`; at most FILTER_PADDING_MAX. */
size_t filter_padding(const struct filter *filter, size_t count);

/* One live signal's memory. Zero it to start again. */
struct filter_state {
    bool started;
    double delays[FILTER_SECTIONS_MAX][2];
};

/* Filters one sample causally. The first is taken to have always been there, so that an
 * electrode's offset does not ring. */
double filter_step(const struct filter *filter, struct filter_state *state, double sample);

/* Sets the state to that after `level` has come in for ever. Returns what then comes out. */
double filter_settle(const struct filter *filter, struct filter_state *state, double level);
