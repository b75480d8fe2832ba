/* Support vector machines, solved by LIBSVM on a precomputed kernel. That takes label-free stages
 * of its own, so that inner products serve every gamma, and a kernel every C and every shuffle. */
#include <math.h>
#include <stdlib.h>
#include <svm.h>

#include "analysis/learning/algorithms.h"
#include "analysis/numerics/blas.h"
#include "analysis/numerics/vector_level.h"
#include "base/memory.h"
#include "base/os/threads.h"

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

static size_t kernel_stride(size_t training_rows)
{
    return training_rows + 2; /* its number, and an end mark */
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

/* Replaces the training rows with their products with one another, and precomputes the default
 * gamma. */
static const struct stage gram_stage = {.fit = fit_gram};

/* Gives a row's kernel with every training row, and precomputes the training rows in LIBSVM's form.
 * The kind is a parameter without a name, which users therefore cannot set. */
#define KERNEL_STAGE(stored_name, ...)                                                             \
    {                                                                                              \
        .name = (stored_name), .parameters = {__VA_ARGS__}, .fit = fit_kernel,                     \
        .apply = apply_kernel, .check = check_kernel                                               \
    }
#define KERNEL(kind) [KIND] = {.fallback = (kind)}
#define GAMMA_PARAMETER [GAMMA] = {"gamma", 0, 1e-12, 1e3}
#define COEF0_PARAMETER [COEF0] = {"coef0", 0, -1e3, 1e3}

static const struct stage linear_kernel_stage = KERNEL_STAGE("linear-kernel", KERNEL(LINEAR));
static const struct stage rbf_kernel_stage =
    KERNEL_STAGE("rbf-kernel", KERNEL(RBF), GAMMA_PARAMETER);
static const struct stage poly_kernel_stage =
    KERNEL_STAGE("poly-kernel", KERNEL(POLY), GAMMA_PARAMETER,
                 COEF0_PARAMETER, [DEGREE] = {"degree", 3, 1, HIGHEST_DEGREE, true});
static const struct stage sigmoid_kernel_stage =
    KERNEL_STAGE("sigmoid-kernel", KERNEL(SIGMOID), GAMMA_PARAMETER, COEF0_PARAMETER);

enum { COST, ONE_VS_ALL };

/* One-vs-all has a machine a class, and so is affine. One-vs-one keeps LIBSVM's layout: a training
 * row has a coefficient for each other class, and the pairs' offsets are in dictionary order. */
enum { COEFFICIENTS, OFFSETS, LABELS };

struct problem {
    struct svm_problem svm;
    size_t *rows; /* the training row of each of the problem's */
    int *classes;
    double *weights;
};

static void say_nothing(const char *text)
{
    (void)text;
}

static void silence_libsvm(void)
{
    svm_set_print_string_function(say_nothing);
}

/* The rest against class `alone`, or with -1 every class. LIBSVM numbers classes as it meets them,
 * so they are listed in order. */
static struct svm_model *solve(struct problem *problem, const struct training_set *training,
                               int alone)
{
    size_t count = training->rows->rows;
    int classes = alone < 0 ? (int)training->class_count : 2;
    size_t at = 0;
    for (int k = 0; k < classes; k++) {
        size_t first = at;
        for (size_t i = 0; i < count; i++) {
            if ((alone < 0 ? training->labels[i] : training->labels[i] == alone) == k) {
                problem->rows[at] = i;
                problem->svm.y[at] = k;
                problem->svm.x[at++] =
                    (struct svm_node *)training->precomputed + i * kernel_stride(count);
            }
        }
        problem->classes[k] = k;
        problem->weights[k] = (double)count / (double)((size_t)classes * (at - first));
    }
    struct svm_parameter parameter = {
        .svm_type = C_SVC,
        .kernel_type = PRECOMPUTED,
        .cache_size = 200,
        .eps = 1e-3,
        .C = training->values[COST],
        .nr_weight = classes,
        .weight_label = problem->classes,
        .weight = problem->weights,
        .shrinking = 1,
    };
    return svm_train(&problem->svm, &parameter);
}

/* Copies the model's coefficient rows and offsets, times `sign`, to those from `first` on, and
 * frees it. */
static void take_model(struct fitted *fitted, size_t first, double sign, struct svm_model *model,
                       const struct problem *problem)
{
    for (int j = 0; j + 1 < model->nr_class; j++) {
        double *row = matrix_row(&fitted->parts[COEFFICIENTS], first + (size_t)j);
        for (int i = 0; i < model->l; i++) {
            row[problem->rows[model->sv_indices[i] - 1]] = sign * model->sv_coef[j][i];
        }
    }
    for (int pair = 0; pair < model->nr_class * (model->nr_class - 1) / 2; pair++) {
        fitted->parts[OFFSETS].values[first + (size_t)pair] = -sign * model->rho[pair];
    }
    svm_free_and_destroy_model(&model);
}

/* The offset of two classes in which every row's coefficient is C; NAN if some row would then lie
 * beyond its margin. `class_sums` is [row × classes + class]: C × the row's kernel with that class.
 */
static double saturated_offset(const struct training_set *training, const struct matrix *class_sums,
                               const size_t *rows, int a, int b)
{
    size_t size = training->class_sizes[0];
    double highest = -INFINITY;
    double lowest = INFINITY;
    for (size_t i = 0; i < size; i++) {
        const double *first = matrix_row(class_sums, rows[(size_t)a * size + i]);
        const double *second = matrix_row(class_sums, rows[(size_t)b * size + i]);
        highest = MAX(highest, first[a] - first[b]);
        lowest = MIN(lowest, second[a] - second[b]);
    }
    return highest - lowest < 2 ? -(highest + lowest) / 2 : NAN;
}

/* Where C or gamma is small, as over much of a grid, equal classes have every coefficient at C.
 * Checking that is far quicker than solving. `class_sums` must be zeroed; `rows` is scratch. */
static bool try_saturated(struct fitted *fitted, const struct training_set *training,
                          struct matrix *class_sums, size_t *rows)
{
    size_t count = training->rows->rows;
    int classes = (int)training->class_count;
    double cost = training->values[COST];
    for (size_t k = 0, at = 0; k < training->class_count; k++) {
        if (training->class_sizes[k] != training->class_sizes[0]) {
            return false;
        }
        for (size_t i = 0; i < count; i++) {
            if (training->labels[i] == (int)k) {
                rows[at++] = i;
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        const struct svm_node *kernel = training->precomputed;
        kernel += i * kernel_stride(count) + 1;
        for (size_t j = 0; j < count; j++) {
            matrix_row(class_sums, i)[training->labels[j]] += cost * kernel[j].value;
        }
    }
    double *offset = fitted->parts[OFFSETS].values;
    for (int a = 0; a < classes; a++) {
        for (int b = a + 1; b < classes; b++, offset++) {
            *offset = saturated_offset(training, class_sums, rows, a, b);
            if (isnan(*offset)) {
                return false;
            }
        }
    }
    for (int j = 0; j + 1 < classes; j++) {
        double *row = matrix_row(&fitted->parts[COEFFICIENTS], (size_t)j);
        for (size_t i = 0; i < count; i++) {
            row[i] = j >= training->labels[i] ? cost : -cost;
        }
    }
    return true;
}

static bool fit_one_vs_one(struct problem *problem, const struct training_set *training,
                           struct fitted *fitted, struct error *error)
{
    size_t classes = training->class_count;
    size_t count = training->rows->rows;
    if (!matrix_zeros(&fitted->parts[COEFFICIENTS], classes - 1, count, error) ||
        !matrix_zeros(&fitted->parts[OFFSETS], 1, classes * (classes - 1) / 2, error) ||
        !matrix_zeros(&fitted->parts[LABELS], 1, count, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        fitted->parts[LABELS].values[i] = training->labels[i];
    }
    struct matrix class_sums;
    bool ok = matrix_zeros(&class_sums, count, classes, error);
    if (ok && !try_saturated(fitted, training, &class_sums, problem->rows)) {
        take_model(fitted, 0, 1, solve(problem, training, -1), problem);
    }
    matrix_destroy(&class_sums);
    return ok;
}

static bool fit_one_vs_all(struct problem *problem, const struct training_set *training,
                           struct fitted *fitted, struct error *error)
{
    size_t classes = training->class_count;
    bool ok = matrix_zeros(&fitted->parts[COEFFICIENTS], classes, training->rows->rows, error) &&
              matrix_zeros(&fitted->parts[OFFSETS], 1, classes, error);
    for (size_t k = 0; ok && k < classes; k++) {
        take_model(fitted, k, -1, solve(problem, training, (int)k), problem);
        ok = progress_continue(training->progress, error);
    }
    return ok;
}

static bool fit(const struct training_set *training, struct fitted *fitted, struct error *error)
{
    static struct once once;
    once_run(&once, silence_libsvm);
    size_t count = training->rows->rows;
    struct problem problem = {
        {(int)count, allocate(count, sizeof(double), error),
         allocate(count, sizeof(void *), error)},
        allocate(count, sizeof(size_t), error),
        allocate(training->class_count, sizeof(int), error),
        allocate(training->class_count, sizeof(double), error),
    };
    bool one_vs_all = training->values[ONE_VS_ALL] > 0 && training->class_count > 2;
    bool ok = problem.svm.y && problem.svm.x && problem.rows && problem.classes &&
              problem.weights &&
              (one_vs_all ? fit_one_vs_all : fit_one_vs_one)(&problem, training, fitted, error);
    free(problem.svm.y);
    free(problem.svm.x);
    free(problem.rows);
    free(problem.classes);
    free(problem.weights);
    return ok;
}

/* A class scores its wins, plus less than a third for their margins, which settles ties. `sums` is
 * [class × (classes - 1) + other class], followed by scratch for the margins. */
static void count_wins(double *scores, size_t classes, double *sums, const double *offsets)
{
    double *margins = sums + classes * (classes - 1);
    for (size_t a = 0; a < classes; a++) {
        for (size_t b = a + 1; b < classes; b++) {
            double margin =
                sums[a * (classes - 1) + b - 1] + sums[b * (classes - 1) + a] + *offsets++;
            scores[margin > 0 ? a : b]++;
            margins[a] += margin;
            margins[b] -= margin;
        }
        scores[a] += margins[a] / (3 * (fabs(margins[a]) + 1));
    }
}

static bool apply(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error)
{
    const struct matrix *parts = fitted->parts;
    if (!parts[LABELS].values) {
        return apply_affine(fitted, rows, output, error);
    }
    size_t others = parts[COEFFICIENTS].rows;
    size_t classes = others + 1;
    struct matrix sums = {0};
    bool ok = matrix_zeros(output, rows->rows, classes, error) &&
              matrix_zeros(&sums, rows->rows, classes * classes, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        const double *kernel = matrix_row(rows, i);
        for (size_t t = 0; t < rows->columns; t++) {
            double *sum = matrix_row(&sums, i) + (size_t)parts[LABELS].values[t] * others;
            for (size_t j = 0; j < others; j++) {
                sum[j] += kernel[t] * matrix_row(&parts[COEFFICIENTS], j)[t];
            }
        }
        count_wins(matrix_row(output, i), classes, matrix_row(&sums, i), parts[OFFSETS].values);
    }
    matrix_destroy(&sums);
    return ok;
}

static bool check(const struct fitted *fitted, struct row_shape input, struct row_shape *output)
{
    const struct matrix *parts = fitted->parts;
    if (!parts[LABELS].values) {
        return check_affine(fitted, input, output);
    }
    size_t classes = output->columns = parts[COEFFICIENTS].rows + 1;
    return parts[COEFFICIENTS].columns == input.columns &&
           matrix_has_shape(&parts[OFFSETS], 1, classes * (classes - 1) / 2) &&
           matrix_has_shape(&parts[LABELS], 1, input.columns) &&
           vector_holds_positions(parts[LABELS].values, input.columns, classes);
}

static const struct stage svm_stage = {
    .name = "svm",
    .uses_labels = true,
    .parameters = {[COST] = {"C", 1, 1e-6, 1e6}, [ONE_VS_ALL] = {"one-vs-all", 0, 0, 1, true}},
    .fit = fit,
    .apply = apply,
    .check = check,
};

#define SVM_WITH(kernel)                                                                           \
    .stages = {&inner_products_stage, &gram_stage, &(kernel), &svm_stage}, .quick_up_to = 400

const struct algorithm svm_linear_classifier = {
    .name = "svm-linear",
    .summary = "Linear support vector machine",
    .prose = "linear support vector machine",
    SVM_WITH(linear_kernel_stage),
};

const struct algorithm svm_rbf_classifier = {
    .name = "svm-rbf",
    .summary = "Support vector machine, RBF kernel",
    .prose = "support vector machine, RBF kernel",
    SVM_WITH(rbf_kernel_stage),
};

const struct algorithm svm_poly_classifier = {
    .name = "svm-poly",
    .summary = "Support vector machine, polynomial kernel",
    .prose = "support vector machine, polynomial kernel",
    SVM_WITH(poly_kernel_stage),
};

const struct algorithm svm_sigmoid_classifier = {
    .name = "svm-sigmoid",
    .summary = "Support vector machine, sigmoid kernel",
    .prose = "support vector machine, sigmoid kernel",
    SVM_WITH(sigmoid_kernel_stage),
};
