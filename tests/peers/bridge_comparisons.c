/* Sotto's tests of differences on plain arrays, for test_study_statistics.py. None can fail. */
#include <string.h>

#include "analysis/evaluation/statistics.h"

const char *bridge_message(void)
{
    return "";
}

static bool put(double out[5], struct difference test)
{
    memcpy(out,
           (double[]){test.mean, test.interval[0], test.interval[1], test.statistic, test.p_value},
           5 * sizeof *out);
    return true;
}

bool bridge_paired(double out[6], const double *differences, size_t count)
{
    out[5] = signed_rank_p_value(differences, count);
    return put(out, paired_t_test(sample_of(differences, count)));
}

bool bridge_welch(double out[5], const double *a, size_t a_count, const double *b, size_t b_count)
{
    return put(out, welch_t_test(sample_of(a, a_count), sample_of(b, b_count)));
}

bool bridge_rates(double out[5], double a, double a_trials, double b, double b_trials)
{
    return put(out, rates_z_test(a, a_trials, b, b_trials));
}

bool bridge_combined(double *out, double log_sum, size_t count)
{
    *out = combined_p_value(log_sum, count);
    return true;
}
