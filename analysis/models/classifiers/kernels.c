#include "analysis/models/classifiers/kernels.h"

#include <math.h>
#include <string.h>

#include "analysis/signal/blas.h"
#include "base/memory.h"

enum { SETTINGS, SQUARES };
enum { GAMMA, COEF0, DEGREE, KIND, SETTING_COUNT };

/* Each row of the output is its inner product with every training row, then with itself. */
static bool add_own_squares(struct matrix *output, const struct matrix *products,
                            const struct matrix *rows, struct error *error)
{
    bool ok = matrix_zeros(output, rows->rows, products->columns + 1, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        memcpy(matrix_row(output, i), matrix_row(products, i), products->columns * sizeof(double));
        matrix_row(output, i)[products->columns] = vector_dot(row, row, rows->columns);
    }
    return ok;
}

/* 1 ÷ (columns × the variance of all values), as scikit-learn's "scale". */
static double default_gamma(const struct matrix *rows)
{
    size_t count = rows->rows * rows->columns;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += rows->values[i];
    }
    double mean = sum / (double)count;
    double variance = vector_dot(rows->values, rows->values, count) / (double)count - mean * mean;
    return variance > 1e-12 * mean * mean ? 1 / (variance * (double)rows->columns) : 1;
}

static bool fit_products(const struct training *training, struct fitted *fitted,
                         struct matrix *output, struct error *error)
{
    struct matrix products = {0};
    double *gamma = allocate(1, sizeof *gamma, error);
    fitted->notes = gamma;
    bool ok = gamma && matrix_copy(&fitted->parts[0], training->rows, error) &&
              matrix_row_products(&products, training->rows, error) &&
              add_own_squares(output, &products, training->rows, error);
    if (ok) {
        *gamma = default_gamma(training->rows);
    }
    matrix_destroy(&products);
    return ok;
}

static bool apply_products(const struct fitted *fitted, const struct matrix *rows,
                           struct matrix *output, struct error *error)
{
    struct matrix products;
    bool ok = matrix_product(&products, rows, &fitted->parts[0], NULL, error) &&
              add_own_squares(output, &products, rows, error);
    matrix_destroy(&products);
    return ok;
}

static double kernel_value(const double *settings, double product, double squares)
{
    double shifted = settings[GAMMA] * product + settings[COEF0];
    double power = shifted;
    switch ((int)settings[KIND]) {
    case RBF:
        return exp(-settings[GAMMA] * (squares - 2 * product));
    case POLY:
        for (int degree = 1; degree < (int)settings[DEGREE]; degree++) {
            power *= shifted;
        }
        return CLAMP(power, -1e30, 1e30); /* LIBSVM keeps its kernel in floats */
    case SIGMOID:
        return tanh(shifted);
    default:
        return product;
    }
}

static bool fill_kernel(const struct fitted *fitted, const struct matrix *rows, bool symmetric,
                        struct matrix *output, struct error *error)
{
    const double *settings = fitted->parts[SETTINGS].values;
    const double *squares = fitted->parts[SQUARES].values;
    size_t count = rows->columns - 1;
    bool ok = matrix_zeros(output, rows->rows, count, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        for (size_t j = 0; j < count; j++) {
            matrix_row(output, i)[j] =
                symmetric && j < i ? matrix_row(output, j)[i]
                                   : kernel_value(settings, row[j], row[count] + squares[j]);
        }
    }
    return ok;
}

static bool apply_kernel(const struct fitted *fitted, const struct matrix *rows,
                         struct matrix *output, struct error *error)
{
    return fill_kernel(fitted, rows, false, output, error);
}

static bool note_nodes(struct fitted *fitted, const struct matrix *kernel, struct error *error)
{
    struct svm_node *node =
        allocate(kernel->rows * kernel_stride(kernel->rows), sizeof *node, error);
    fitted->notes = node;
    for (size_t i = 0; node && i < kernel->rows; i++) {
        *node++ = (struct svm_node){0, (double)i + 1};
        for (size_t j = 0; j < kernel->rows; j++) {
            *node++ = (struct svm_node){(int)j + 1, matrix_row(kernel, i)[j]};
        }
        *node++ = (struct svm_node){-1, 0};
    }
    return node != NULL;
}

static bool fit_kernel(int kind, const struct training *training, struct fitted *fitted,
                       struct matrix *output, struct error *error)
{
    const struct matrix *rows = training->rows;
    const double *values = training->values;
    double gamma = values[GAMMA] > 0 ? values[GAMMA] : *(const double *)training->notes;
    double settings[SETTING_COUNT] = {gamma, values[COEF0], values[DEGREE], kind};
    if (!matrix_copy(&fitted->parts[SETTINGS], &(struct matrix){settings, 1, SETTING_COUNT},
                     error) ||
        !matrix_zeros(&fitted->parts[SQUARES], 1, rows->rows, error)) {
        return false;
    }
    cblas_dcopy((int)rows->rows, rows->values + rows->rows, (int)rows->columns,
                fitted->parts[SQUARES].values, 1);
    return fill_kernel(fitted, rows, true, output, error) && note_nodes(fitted, output, error);
}

static bool fit_linear(const struct training *training, struct fitted *fitted,
                       struct matrix *output, struct error *error)
{
    return fit_kernel(LINEAR, training, fitted, output, error);
}

static bool fit_rbf(const struct training *training, struct fitted *fitted, struct matrix *output,
                    struct error *error)
{
    return fit_kernel(RBF, training, fitted, output, error);
}

static bool fit_poly(const struct training *training, struct fitted *fitted, struct matrix *output,
                     struct error *error)
{
    return fit_kernel(POLY, training, fitted, output, error);
}

static bool fit_sigmoid(const struct training *training, struct fitted *fitted,
                        struct matrix *output, struct error *error)
{
    return fit_kernel(SIGMOID, training, fitted, output, error);
}

#define GAMMA_PARAMETER [GAMMA] = {"gamma", 0, 1e-12, 1e3}
#define COEF0_PARAMETER [COEF0] = {"coef0", 0, -1e3, 1e3}

const struct stage inner_products_stage = {.fit = fit_products, .apply = apply_products};
const struct stage linear_kernel_stage = {.fit = fit_linear, .apply = apply_kernel};

const struct stage rbf_kernel_stage = {
    .parameters = {GAMMA_PARAMETER},
    .fit = fit_rbf,
    .apply = apply_kernel,
};

const struct stage poly_kernel_stage = {
    .parameters = {GAMMA_PARAMETER, COEF0_PARAMETER, [DEGREE] = {"degree", 3, 1, 10, true}},
    .fit = fit_poly,
    .apply = apply_kernel,
};

const struct stage sigmoid_kernel_stage = {
    .parameters = {GAMMA_PARAMETER, COEF0_PARAMETER},
    .fit = fit_sigmoid,
    .apply = apply_kernel,
};
