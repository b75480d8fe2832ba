#include "analysis/numerics/blas.h"

__attribute__((constructor)) void blas_use_one_thread(void)
{
    openblas_set_num_threads(1);
}
