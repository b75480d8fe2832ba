/* Products of row-major float matrices, by BLAS. */
#pragma once

#include <string.h>

#include "analysis/numerics/blas.h"

/* `stride` is the distance between the rows as they are stored. */
struct factor {
    const float *values;
    size_t stride;
    enum CBLAS_TRANSPOSE transpose;
};

static inline struct factor plain(const float *values, size_t stride)
{
    return (struct factor){values, stride, CblasNoTrans};
}

static inline struct factor transposed(const float *values, size_t stride)
{
    return (struct factor){values, stride, CblasTrans};
}

enum product_mode { PRODUCT_SET, PRODUCT_ADD };

/* `result` is rows × columns, and each of its values is a sum of `depth` terms. */
static inline void multiply(enum product_mode mode, float *result, size_t stride, struct factor a,
                            struct factor b, size_t rows, size_t columns, size_t depth)
{
    /* For one row, as in decoding, the general product spends most of its time repacking b. */
    if (rows == 1 && a.transpose == CblasNoTrans && b.transpose == CblasNoTrans) {
        memset(result, 0, mode == PRODUCT_SET ? columns * sizeof *result : 0);
        cblas_sgemv(CblasRowMajor, CblasTrans, (int)depth, (int)columns, 1, b.values, (int)b.stride,
                    a.values, 1, 1, result, 1);
        return;
    }
    cblas_sgemm(CblasRowMajor, a.transpose, b.transpose, (int)rows, (int)columns, (int)depth, 1,
                a.values, (int)a.stride, b.values, (int)b.stride, mode == PRODUCT_ADD ? 1 : 0,
                result, (int)stride);
}
