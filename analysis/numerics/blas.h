/* BLAS and LAPACK. Each call runs on its caller's thread, and parallel work goes through
 * base/workers, so that no result depends on the number of threads. */
#pragma once

#include <cblas.h>
#include <lapacke.h>

/* Runs by itself before main. */
void blas_use_one_thread(void);
