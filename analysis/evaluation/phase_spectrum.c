/* Two trials are one signal if their phases agree over a broad band, and all through the trial.
 * Trials that only resemble each other fail one of the two: hum and flicker responses agree in
 * narrow lines, and blinks, steps and evoked responses agree for a moment. Dropping the magnitudes
 * is the phase transform of Knapp and Carter (1976), and keeps a large artefact from outweighing
 * the EEG around it. */
#include "analysis/evaluation/phase_spectrum.h"

#include <math.h>

#include "base/memory.h"
#include "base/os/libc.h"

enum {
    POINTS = 256,        /* that every trial is resampled to */
    FIRST_BIN = 2,       /* cycles a trial; slower ones are mostly drift */
    FINGERPRINT_LAG = 3, /* bins; the taper ties nearer ones together */
    FINGERPRINT_ROWS = 4,
    FILTER_REACH = 5, /* bins either side, over which a filter's phase is taken to be straight */
    FEWEST_BINS = 6,
    MOMENTS = 12, /* at which agreement through the trial is checked */
};

static const double longest_seconds = 1.6, highest_hertz = 40;
static const double least_band_share = 1e-5; /* of the power, or the row is only hum */
static const double least_agreement = 0.8;   /* the mean cosine of the phase differences */
static const double least_spread = 0.02;     /* radians; closer agreement counts for no more */

static double complex turn(double cycles)
{
    return cos(2 * M_PI * cycles) + sin(2 * M_PI * cycles) * I;
}

static double power_of(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

static double complex unit(double complex value)
{
    return power_of(value) > 0 ? value / sqrt(power_of(value)) : 0;
}

static double hann(double position)
{
    return pow(sin(M_PI * position), 2);
}

bool phase_basis_make(struct matrix *basis, struct error *error)
{
    if (!matrix_unset(basis, 2 * (size_t)PHASE_BINS, POINTS, error)) {
        return false;
    }
    for (size_t t = 0; t < POINTS; t++) {
        double position = ((double)t + 0.5) / POINTS;
        double complex step = turn(-position);
        double complex value = hann(position) * turn(-FIRST_BIN * position);
        for (size_t bin = 0; bin < PHASE_BINS; bin++) {
            matrix_row(basis, 2 * bin)[t] = creal(value);
            matrix_row(basis, 2 * bin + 1)[t] = cimag(value);
            value *= step;
        }
    }
    return true;
}

static double level_at(struct derivation row, size_t at)
{
    return (double)row.plus[at] - (row.minus ? row.minus[at] : 0);
}

/* Each point is the mean over its share of `length` samples, less the trial's straight line. */
static void resample(double points[POINTS], struct derivation row, double length)
{
    double origin = level_at(row, 0);
    double step = length / POINTS;
    double mean = 0;
    double slope = 0;
    const double middle = (POINTS - 1) / 2.0;
    for (int t = 0; t < POINTS; t++) {
        double from = t * step;
        double to = MIN(from + step, length);
        double sum = 0;
        for (size_t at = (size_t)from; (double)at < to; at++) {
            sum += (level_at(row, at) - origin) * (MIN(to, (double)at + 1) - MAX(from, (double)at));
        }
        points[t] = sum / step;
        mean += points[t] / POINTS;
        slope += points[t] * (t - middle) * 12 / (POINTS * (POINTS * POINTS - 1.0));
    }
    for (int t = 0; t < POINTS; t++) {
        points[t] -= mean + slope * (t - middle);
    }
}

/* Leaves out bins that hold no more than the taper leaks from the strongest, since those are alike
 * in any two trials with the same tone. */
static void keep_phases(float complex phases[PHASE_BINS], const double *parts, int bins,
                        double whole_power)
{
    double powers[PHASE_BINS] = {0};
    for (int bin = 0; bin < bins; bin++) {
        powers[bin] = vector_dot(parts + 2 * (size_t)bin, parts + 2 * (size_t)bin, 2);
    }
    int peak = (int)vector_largest(powers, PHASE_BINS);
    if (powers[peak] <= least_band_share * whole_power) {
        return;
    }
    for (int bin = 0; bin < bins; bin++) {
        double away = fabs((double)(bin - peak)) - 0.5;
        double leak = away < 2 ? 0 : 1 / (away * (away * away - 1));
        if (powers[bin] > powers[peak] * (leak * leak + 1e-9)) {
            const double *part = parts + 2 * (size_t)bin;
            phases[bin] = (float complex)unit(part[0] + part[1] * I);
        }
    }
}

bool phase_spectrum_make(struct phase_spectrum *spectrum, const struct matrix *basis,
                         const struct derivation *rows, size_t row_count, size_t length,
                         double rate, struct error *error)
{
    *spectrum = (struct phase_spectrum){0};
    double samples = fmin((double)length, longest_seconds * rate);
    double cycles = samples * fmin(highest_hertz / rate, 0.5);
    int bins = MIN((int)cycles - FIRST_BIN + 1, PHASE_BINS);
    if (row_count == 0 || bins < FEWEST_BINS) {
        return true;
    }
    double points[PHASE_ROWS * POINTS];
    for (size_t row = 0; row < row_count; row++) {
        resample(points + row * POINTS, rows[row], samples);
    }
    struct matrix parts = {0};
    bool ok = matrix_product(&parts, &(struct matrix){points, row_count, POINTS, true}, basis, NULL,
                             error);
    for (size_t row = 0; ok && row < row_count; row++) {
        /* What one bin would hold if the row were a single tone. */
        double whole =
            vector_dot(points + row * POINTS, points + row * POINTS, POINTS) * POINTS / 8;
        keep_phases(spectrum->values[row], matrix_row(&parts, row), bins, whole);
    }
    matrix_destroy(&parts);
    return ok;
}

/* It holds the turn from one bin to another, which a filter's delay hardly changes. */
void phase_spectrum_fingerprint(const struct phase_spectrum *spectrum,
                                double fingerprint[PHASE_FINGERPRINT_SIZE])
{
    const size_t width = PHASE_FINGERPRINT_SIZE / FINGERPRINT_ROWS;
    for (size_t row = 0; row < FINGERPRINT_ROWS; row++) {
        const float complex *values = spectrum->values[row];
        for (size_t bin = 0; bin < width; bin += 2) {
            float complex step = values[bin + FINGERPRINT_LAG] * conjf(values[bin]);
            fingerprint[row * width + bin] = crealf(step);
            fingerprint[row * width + bin + 1] = cimagf(step);
        }
    }
}

struct comparison {
    const struct phase_spectrum *a, *b;
    double complex filter[PHASE_BINS]; /* the turn that takes b's phases to a's */
    double agreement[PHASE_BINS];      /* summed over the rows that both have */
    double rows[PHASE_BINS];
    int first, end; /* the band in which they agree */
};

/* A bin's turn is judged from bins that are too far off to share its noise. */
static void fit_filter(struct comparison *pair)
{
    double complex cross[PHASE_BINS] = {0};
    for (int row = 0; row < PHASE_ROWS; row++) {
        for (int bin = 0; bin < PHASE_BINS; bin++) {
            float complex product = pair->a->values[row][bin] * conjf(pair->b->values[row][bin]);
            cross[bin] += product;
            pair->rows[bin] += product != 0;
        }
    }
    for (int bin = 0; bin < PHASE_BINS; bin++) {
        double complex around = 0;
        for (int away = 2; away <= FILTER_REACH; away++) {
            around += bin >= away ? cross[bin - away] : 0;
            around += bin + away < PHASE_BINS ? cross[bin + away] : 0;
        }
        pair->filter[bin] = unit(around);
        pair->agreement[bin] = creal(cross[bin] * conj(pair->filter[bin]));
    }
}

/* The run of bins that most exceeds the least agreement. */
static void find_band(struct comparison *pair)
{
    double best = 0;
    double sum = 0;
    for (int bin = 0, first = 0; bin < PHASE_BINS; bin++) {
        sum += pair->agreement[bin] - least_agreement * pair->rows[bin];
        if (sum <= 0) {
            sum = 0;
            first = bin + 1;
        } else if (sum > best) {
            best = sum;
            pair->first = first;
            pair->end = bin + 1;
        }
    }
}

/* How many rows the band has for each that is independent: neighbouring channels share much. */
static double redundancy(const struct comparison *pair)
{
    double own = 0;
    double all = 0;
    for (int i = 0; i < PHASE_ROWS; i++) {
        for (int j = 0; j <= i; j++) {
            double complex sum = 0;
            for (int bin = pair->first; bin < pair->end; bin++) {
                sum += pair->a->values[i][bin] * conjf(pair->a->values[j][bin]);
            }
            own += i == j ? power_of(sum) : 0;
            all += (i == j ? 1 : 2) * power_of(sum);
        }
    }
    return all / own;
}

/* Turns the band back into a signal, and compares the two at moments across the trial. */
static bool agrees_throughout(const struct comparison *pair)
{
    int agreeing = 0;
    for (int moment = 0; moment < MOMENTS; moment++) {
        double position = 0.15 + 0.7 * moment / (MOMENTS - 1); /* the taper hides the ends */
        double complex a[PHASE_ROWS] = {0};
        double complex b[PHASE_ROWS] = {0};
        for (int bin = pair->first; bin < pair->end; bin++) {
            double complex weight =
                hann((bin - pair->first + 0.5) / (pair->end - pair->first)) * turn(bin * position);
            for (int row = 0; row < PHASE_ROWS; row++) {
                a[row] += weight * pair->a->values[row][bin];
                b[row] += weight * pair->b->values[row][bin] * pair->filter[bin];
            }
        }
        double shared = 0;
        double power = 0;
        for (int row = 0; row < PHASE_ROWS; row++) {
            shared += 2 * creal(a[row] * conj(b[row]));
            power += power_of(a[row]) + power_of(b[row]);
        }
        agreeing += shared > least_agreement * power;
    }
    return 3 * agreeing >= 2 * MOMENTS;
}

double phase_spectra_evidence(const struct phase_spectrum *a, const struct phase_spectrum *b)
{
    struct comparison pair = {a, b};
    fit_filter(&pair);
    find_band(&pair);
    double phases = 0;
    double agreement = 0;
    int bins = 0;
    for (int bin = pair.first; bin < pair.end; bin++) {
        phases += pair.rows[bin];
        agreement += pair.agreement[bin];
        bins += pair.rows[bin] > 0;
    }
    if (bins < FEWEST_BINS || !agrees_throughout(&pair)) {
        return 0;
    }
    /* Each independent phase sets a normal spread against a uniform one. The taper makes two bins
     * count as one. */
    double spread = fmax(sqrt(2 * fmax(1 - agreement / phases, 0)), least_spread);
    return phases / 2 / redundancy(&pair) * (log(sqrt(2 * M_PI) / spread) - 0.5);
}
