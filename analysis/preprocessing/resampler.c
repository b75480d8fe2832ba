#include "analysis/preprocessing/resampler.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/os/libc.h"

static const double zero_crossings = 10; /* on each side */
static const double kaiser_beta = 5;
static const double rounding = 1e-9; /* samples */

static double bessel_i0(double x)
{
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-16; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

static double kernel(double crossings)
{
    double inside = 1 - pow(crossings / zero_crossings, 2);
    double sinc = crossings == 0 ? 1 : sin(M_PI * crossings) / (M_PI * crossings);
    return inside > 0 ? sinc * bessel_i0(kaiser_beta * sqrt(inside)) : 0;
}

static size_t input_before(const struct resampler *resampler, size_t output)
{
    return (size_t)((double)output * resampler->step + rounding);
}

static double fraction_past(const struct resampler *resampler, size_t output)
{
    return (double)output * resampler->step - (double)input_before(resampler, output);
}

bool resampler_init(struct resampler *resampler, double from_rate, double to_rate, size_t longest,
                    struct error *error)
{
    double stretch = MAX(from_rate / to_rate, 1);
    *resampler = (struct resampler){from_rate / to_rate, (size_t)ceil(zero_crossings * stretch), 1};
    while (resampler->period < longest && fraction_past(resampler, resampler->period) > 1e-12) {
        resampler->period++;
    }
    size_t taps = 2 * resampler->reach + 1;
    resampler->weights = allocate(resampler->period, taps * sizeof(double), error);
    for (size_t j = 0; resampler->weights && j < resampler->period; j++) {
        double *weights = resampler->weights + j * taps;
        double centre = (double)resampler->reach + fraction_past(resampler, j);
        double sum = 0;
        for (size_t tap = 0; tap < taps; tap++) {
            weights[tap] = kernel(((double)tap - centre) / stretch);
            sum += weights[tap];
        }
        /* Each output's weights sum to 1, or an electrode's offset would come out as a tone. */
        for (size_t tap = 0; tap < taps; tap++) {
            weights[tap] /= sum;
        }
    }
    return resampler->weights != NULL;
}

static double weigh(const double *weights, const float *input, size_t count)
{
    double sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        for (size_t way = 0; way < 4; way++) {
            sums[way] += weights[i + way] * input[i + way];
        }
    }
    for (; i < count; i++) {
        sums[0] += weights[i] * input[i];
    }
    return sums[0] + sums[1] + sums[2] + sums[3];
}

void resampler_run(const struct resampler *resampler, const float *input, size_t input_count,
                   size_t start, float *output, size_t output_count)
{
    size_t reach = resampler->reach;
    size_t taps = 2 * reach + 1;
    for (size_t j = 0; j < output_count; j++) {
        const double *weights = resampler->weights + j % resampler->period * taps;
        size_t centre = MIN(start + input_before(resampler, j), input_count - 1);
        size_t first = reach - MIN(centre, reach);
        size_t end = reach + 1 + MIN(input_count - 1 - centre, reach);
        double sum = weigh(weights + first, input + (centre + first - reach), end - first);
        for (size_t tap = 0; tap < first; tap++) {
            sum += weights[tap] * input[0];
        }
        for (size_t tap = end; tap < taps; tap++) {
            sum += weights[tap] * input[input_count - 1];
        }
        output[j] = (float)sum;
    }
}

void resampler_destroy(struct resampler *resampler)
{
    free(resampler->weights);
    *resampler = (struct resampler){0};
}

size_t resampled_length(size_t count, double from_rate, double to_rate)
{
    return (size_t)MAX(llround((double)count * to_rate / from_rate), 1);
}
