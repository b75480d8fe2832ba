#include "storage/edf/upsample.h"

#include <fftw3.h>
#include <limits.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/os/threads.h"

static bool run_once(fftw_plan plan, struct error *error)
{
    if (!plan) {
        error_out_of_memory(error);
        return false;
    }
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return true;
}

bool upsample(float *samples, size_t count, size_t wanted, struct error *error)
{
    static struct once once;
    once_run(&once, fftw_make_planner_thread_safe);
    if (wanted > INT_MAX) {
        return FAIL(error, "The recording is too long to bring to one rate. Split it.");
    }
    /* Transformed in place: the values, then their spectrum, then the longer values. */
    double *values = allocate(wanted + 2, sizeof *values, error);
    if (!values) {
        return false;
    }
    fftw_complex *spectrum = (fftw_complex *)values;
    for (size_t i = 0; i < count; i++) {
        values[i] = samples[i] / (double)count;
    }
    bool ok = run_once(fftw_plan_dft_r2c_1d((int)count, values, spectrum, FFTW_ESTIMATE), error);
    if (count % 2 == 0) {
        spectrum[count / 2][0] /= 2; /* the old Nyquist bin now has a mirror image */
    }
    ok = ok && run_once(fftw_plan_dft_c2r_1d((int)wanted, spectrum, values, FFTW_ESTIMATE), error);
    for (size_t i = 0; i < wanted; i++) {
        samples[i] = (float)values[i];
    }
    free(values);
    return ok;
}
