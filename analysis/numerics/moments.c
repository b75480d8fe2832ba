#include "analysis/numerics/moments.h"

#include <math.h>

#include "base/sort.h"

double signal_mean(const float *samples, size_t count)
{
    enum { WAYS = 8 }; /* separate sums do not wait for one another */
    double sums[WAYS] = {0};
    size_t whole = count - count % WAYS;
    for (size_t i = 0; i < whole; i += WAYS) {
        for (size_t way = 0; way < WAYS; way++) {
            sums[way] += samples[i + way];
        }
    }
    double sum = 0;
    for (size_t i = whole; i < count; i++) {
        sum += samples[i];
    }
    for (size_t way = 0; way < WAYS; way++) {
        sum += sums[way];
    }
    return sum / (double)count;
}

double signal_deviation(const float *samples, size_t count)
{
    double mean = signal_mean(samples, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += (samples[i] - mean) * (samples[i] - mean);
    }
    return sqrt(sum / (double)count);
}

struct line signal_line(const float *samples, size_t count)
{
    double n = (double)count;
    double mean = signal_mean(samples, count);
    double moment = 0;
    for (size_t i = 0; i < count; i++) {
        moment += (double)(int)i * (samples[i] - mean);
    }
    double slope = count > 1 ? 12 * moment / (n * (n * n - 1)) : 0;
    return (struct line){(float)(mean - slope * (n - 1) / 2), (float)slope};
}

double sorted_median(double *values, size_t count)
{
    sort_numbers(values, count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}
