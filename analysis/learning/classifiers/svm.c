/* Support vector machines, solved by LIBSVM on a precomputed kernel. */
#include <math.h>
#include <stdlib.h>

#include "analysis/learning/algorithms.h"
#include "analysis/learning/classifiers/kernels.h"
#include "base/memory.h"
#include "base/os/threads.h"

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
