#include "analysis/learning/classifiers/kernels.h"

#include <math.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/vector_level.h"
#include "base/memory.h"

enum { SETTINGS, SQUARES };
enum { GAMMA, COEF0, DEGREE, KIND, SETTING_COUNT };
enum { HIGHEST_DEGREE = 10 };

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

static bool apply_products(const struct fitted *fitted, const struct matrix *rows,
                           struct matrix *output, struct error *error)
{
    const struct matrix *examples = &fitted->parts[0];
    int width = (int)rows->columns;
    if (!matrix_zeros(output, rows->rows, examples->rows + 1, error)) {
        return false;
    }
    if (rows->rows == 1) {
        cblas_dgemv(CblasRowMajor, CblasNoTrans, (int)examples->rows, width, 1, examples->values,
                    width, rows->values, 1, 0, output->values, 1);
    } else {
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)rows->rows, (int)examples->rows,
                    width, 1, rows->values, width, examples->values, width, 0, output->values,
                    (int)output->columns);
    }
    for (size_t i = 0; i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        matrix_row(output, i)[examples->rows] = vector_dot(row, row, rows->columns);
    }
    return true;
}

static bool fit_products(const struct training_set *training, struct fitted *fitted,
                         struct error *error)
{
    bool ok = matrix_copy(&fitted->parts[0], training->rows, error);
    fitted->output = matrix_borrow(&fitted->parts[0]);
    return ok;
}

/* The Gram matrix is symmetric, so only the products up to its diagonal are made. */
static bool fit_gram(const struct training_set *training, struct fitted *fitted,
                     struct error *error)
{
    const struct matrix *rows = training->rows;
    double *gamma = allocate(1, sizeof *gamma, error);
    fitted->precomputed = gamma;
    if (!gamma || !matrix_unset(&fitted->output, rows->rows, rows->rows, error)) {
        return false;
    }
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, (int)rows->rows, (int)rows->columns, 1,
                rows->values, (int)rows->columns, 0, fitted->output.values, (int)rows->rows);
    *gamma = default_gamma(rows);
    return true;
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
        return 1 - 2 / (exp(2 * shifted) + 1); /* tanh, in a third of the time */
    default:
        return product;
    }
}

static bool apply_kernel(const struct fitted *fitted, const struct matrix *rows,
                         struct matrix *output, struct error *error)
{
    const double *settings = fitted->parts[SETTINGS].values;
    const double *squares = fitted->parts[SQUARES].values;
    size_t count = rows->columns - 1;
    bool ok = matrix_unset(output, rows->rows, count, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        for (size_t j = 0; j < count; j++) {
            matrix_row(output, i)[j] = kernel_value(settings, row[j], row[count] + squares[j]);
        }
    }
    return ok;
}

static bool precompute_nodes(struct fitted *fitted, const struct matrix *products,
                             struct error *error)
{
    const double *settings = fitted->parts[SETTINGS].values;
    const double *squares = fitted->parts[SQUARES].values;
    size_t stride = kernel_stride(products->rows);
    struct svm_node *nodes = vector_allocate(products->rows * stride, sizeof *nodes, error);
    fitted->precomputed = nodes;
    for (size_t i = 0; nodes && i < products->rows; i++) {
        struct svm_node *row = nodes + i * stride;
        row[0] = (struct svm_node){0, (double)i + 1};
        row[stride - 1] = (struct svm_node){-1, 0};
        for (size_t j = 0; j <= i; j++) {
            double value =
                kernel_value(settings, matrix_row(products, i)[j], squares[i] + squares[j]);
            row[j + 1] = (struct svm_node){(int)j + 1, value};
            nodes[j * stride + i + 1] = (struct svm_node){(int)i + 1, value};
        }
    }
    return nodes != NULL;
}

static bool fit_kernel(const struct training_set *training, struct fitted *fitted,
                       struct error *error)
{
    const struct matrix *rows = training->rows;
    const double *values = training->values;
    double gamma = values[GAMMA] > 0 ? values[GAMMA] : *(const double *)training->precomputed;
    double settings[SETTING_COUNT] = {gamma, values[COEF0], values[DEGREE], values[KIND]};
    if (!matrix_copy(&fitted->parts[SETTINGS], &(struct matrix){settings, 1, SETTING_COUNT},
                     error) ||
        !matrix_zeros(&fitted->parts[SQUARES], 1, rows->rows, error)) {
        return false;
    }
    cblas_dcopy((int)rows->rows, rows->values, (int)rows->columns + 1,
                fitted->parts[SQUARES].values, 1);
    /* LIBSVM reads the precomputed nodes, so the training rows need no values. */
    return precompute_nodes(fitted, rows, error) &&
           matrix_zeros(&fitted->output, rows->rows, 0, error);
}

static bool check_products(const struct fitted *fitted, struct row_shape input,
                           struct row_shape *output)
{
    output->columns = fitted->parts[0].rows + 1;
    return fitted->parts[0].columns == input.columns;
}

static bool check_kernel(const struct fitted *fitted, struct row_shape input,
                         struct row_shape *output)
{
    const struct matrix *settings = &fitted->parts[SETTINGS];
    output->columns = input.columns - 1;
    return matrix_has_shape(settings, 1, SETTING_COUNT) &&
           vector_holds_positions(settings->values + KIND, 1, SIGMOID + 1) &&
           vector_holds_positions(settings->values + DEGREE, 1, HIGHEST_DEGREE + 1) &&
           matrix_has_shape(&fitted->parts[SQUARES], 1, output->columns);
}

const struct stage inner_products_stage = {
    .name = "inner-products",
    .fit = fit_products,
    .apply = apply_products,
    .check = check_products,
};

const struct stage gram_stage = {.fit = fit_gram};

/* The kind is a parameter without a name, which users therefore cannot set. */
#define KERNEL_STAGE(stored_name, ...)                                                             \
    {                                                                                              \
        .name = (stored_name), .parameters = {__VA_ARGS__}, .fit = fit_kernel,                     \
        .apply = apply_kernel, .check = check_kernel                                               \
    }
#define KERNEL(kind) [KIND] = {.fallback = (kind)}
#define GAMMA_PARAMETER [GAMMA] = {"gamma", 0, 1e-12, 1e3}
#define COEF0_PARAMETER [COEF0] = {"coef0", 0, -1e3, 1e3}

const struct stage linear_kernel_stage = KERNEL_STAGE("linear-kernel", KERNEL(LINEAR));
const struct stage rbf_kernel_stage = KERNEL_STAGE("rbf-kernel", KERNEL(RBF), GAMMA_PARAMETER);
const struct stage poly_kernel_stage =
    KERNEL_STAGE("poly-kernel", KERNEL(POLY), GAMMA_PARAMETER,
                 COEF0_PARAMETER, [DEGREE] = {"degree", 3, 1, HIGHEST_DEGREE, true});
const struct stage sigmoid_kernel_stage =
    KERNEL_STAGE("sigmoid-kernel", KERNEL(SIGMOID), GAMMA_PARAMETER, COEF0_PARAMETER);
