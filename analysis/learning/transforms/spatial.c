/* The stages that take rows of covariances (features/covariance.h): keeping the strongest spatial
 * components, the tangent space, choosing one band, and CSP. */
#include <string.h>

#include "analysis/features/covariance.h"
#include "analysis/learning/algorithms.h"

static bool fit_tangent(const struct training_set *training, struct fitted *fitted,
                        struct error *error)
{
    return tangent_space_fit(&fitted->parts[0], training->rows, training->blocks,
                             training->progress, error);
}

static bool apply_tangent(const struct fitted *fitted, const struct matrix *rows,
                          struct matrix *output, struct error *error)
{
    return tangent_space_apply(output, &fitted->parts[0], rows, error);
}

static bool fit_csp(const struct training_set *training, struct fitted *fitted, struct error *error)
{
    return csp_fit(&fitted->parts[0], (size_t)training->values[0], training->rows, training->labels,
                   training->class_count, error);
}

static bool apply_csp(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                      struct error *error)
{
    return csp_apply(output, &fitted->parts[0], rows, error);
}

/* parts[0] has a row a band, holding its components one after another; or nothing, if all stay. */
static bool fit_components(const struct training_set *training, struct fitted *fitted,
                           struct error *error)
{
    size_t triangle = training->rows->columns / training->blocks;
    size_t size = triangle_side(triangle);
    size_t kept = component_limit(training->rows->rows);
    if (size <= kept) {
        return true;
    }
    struct matrix means = {0};
    struct matrix square = {0};
    bool ok = matrix_means(&means, training->rows, error) &&
              matrix_zeros(&square, size, size, error) &&
              matrix_zeros(&fitted->parts[0], training->blocks, kept * size, error);
    for (size_t b = 0; ok && b < training->blocks; b++) {
        struct matrix powers;
        triangle_unpack(square.values, means.values + b * triangle, size);
        ok = matrix_eigenvectors(&square, &powers, error);
        memcpy(matrix_row(&fitted->parts[0], b), square.values, kept * size * sizeof(double));
        matrix_destroy(&powers);
    }
    matrix_destroy(&means);
    matrix_destroy(&square);
    return ok;
}

static bool narrow(double *triangle, const struct matrix *square, const struct matrix *components,
                   struct error *error)
{
    struct matrix half = {0};
    struct matrix narrowed = {0};
    bool ok = matrix_product(&half, components, square, NULL, error) &&
              matrix_product(&narrowed, &half, components, NULL, error);
    for (size_t i = 0; ok && i < narrowed.rows; i++) {
        for (size_t j = i; j < narrowed.rows; j++) {
            *triangle++ = matrix_row(&narrowed, i)[j];
        }
    }
    matrix_destroy(&half);
    matrix_destroy(&narrowed);
    return ok;
}

static bool apply_components(const struct fitted *fitted, const struct matrix *rows,
                             struct matrix *output, struct error *error)
{
    const struct matrix *all = &fitted->parts[0];
    if (all->rows == 0) {
        return matrix_copy(output, rows, error);
    }
    size_t triangle = rows->columns / all->rows;
    size_t size = triangle_side(triangle);
    size_t width = triangle_length(all->columns / size);
    struct matrix square = {0};
    bool ok = matrix_zeros(output, rows->rows, all->rows * width, error) &&
              matrix_zeros(&square, size, size, error);
    for (size_t i = 0; ok && i < rows->rows * all->rows; i++) {
        struct matrix components = {matrix_row(all, i % all->rows), all->columns / size, size};
        triangle_unpack(square.values, rows->values + i * triangle, size);
        ok = narrow(output->values + i * width, &square, &components, error);
    }
    matrix_destroy(&square);
    return ok;
}

/* parts[0] holds the block's first column and its width. */
static bool fit_block(const struct training_set *training, struct fitted *fitted,
                      struct error *error)
{
    size_t width = training->rows->columns / training->blocks;
    double place[] = {training->values[0] * (double)width, (double)width};
    return matrix_copy(&fitted->parts[0], &(struct matrix){place, 1, 2}, error);
}

static bool apply_block(const struct fitted *fitted, const struct matrix *rows,
                        struct matrix *output, struct error *error)
{
    size_t first = (size_t)fitted->parts[0].values[0];
    size_t width = (size_t)fitted->parts[0].values[1];
    bool ok = matrix_zeros(output, rows->rows, width, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        memcpy(matrix_row(output, i), matrix_row(rows, i) + first, width * sizeof(double));
    }
    return ok;
}

/* The side of the matrices of which a row holds this many triangles; 0 if it holds no such. */
static size_t side_within(struct row_shape shape, size_t blocks)
{
    size_t size = blocks > 0 ? triangle_side(shape.columns / blocks) : 0;
    return blocks * triangle_length(size) == shape.columns ? size : 0;
}

static bool check_components(const struct fitted *fitted, struct row_shape input,
                             struct row_shape *output)
{
    const struct matrix *all = &fitted->parts[0];
    size_t size = side_within(input, all->rows);
    size_t kept = size > 0 ? all->columns / size : 0;
    output->columns = all->rows == 0 ? input.columns : all->rows * triangle_length(kept);
    return kept <= size && kept * size == all->columns;
}

static bool check_tangent(const struct fitted *fitted, struct row_shape input,
                          struct row_shape *output)
{
    size_t size = side_within(input, fitted->parts[0].rows);
    output->columns = input.columns;
    return size > 0 && fitted->parts[0].columns == size * size;
}

static bool check_block(const struct fitted *fitted, struct row_shape input,
                        struct row_shape *output)
{
    const struct matrix *place = &fitted->parts[0];
    if (!matrix_has_shape(place, 1, 2) ||
        !vector_holds_positions(place->values, 2, input.columns + 1)) {
        return false;
    }
    output->columns = (size_t)place->values[1];
    return (size_t)place->values[0] + output->columns <= input.columns;
}

static bool check_csp(const struct fitted *fitted, struct row_shape input, struct row_shape *output)
{
    output->columns = fitted->parts[0].rows;
    return fitted->parts[0].columns == side_within(input, 1);
}

/* Narrows each band to its strongest spatial components, if there are many channels. */
static const struct stage strongest_components_stage = {
    .name = "strongest-components",
    .fit = fit_components,
    .apply = apply_components,
    .check = check_components,
};

/* Gives each band's vector in the tangent space at the training rows' mean. */
static const struct stage tangent_stage = {
    .name = "tangent-space",
    .fit = fit_tangent,
    .apply = apply_tangent,
    .check = check_tangent,
};

/* Keeps the one block whose position is the stage's unnamed parameter. */
static const struct stage one_block_stage = {
    .name = "one-block",
    .fit = fit_block,
    .apply = apply_block,
    .check = check_block,
};

/* Gives the log variance along `filters` common spatial patterns. For one band only. */
static const struct stage csp_stage = {
    .name = "csp",
    .uses_labels = true,
    .parameters = {{"filters", CSP_USUAL_FILTERS, 1, 256, true}},
    .fit = fit_csp,
    .apply = apply_csp,
    .check = check_csp,
};

const struct algorithm strongest_components_transform = {
    .kind = ALGORITHM_TRANSFORM,
    .stages = {&strongest_components_stage},
};

const struct algorithm tangent_space_transform = {
    .kind = ALGORITHM_TRANSFORM,
    .prose = "projection to the tangent space",
    .stages = {&tangent_stage},
};

const struct algorithm one_block_transform = {
    .kind = ALGORITHM_TRANSFORM,
    .prose = "choice of a single band",
    .stages = {&one_block_stage},
};

const struct algorithm csp_transform = {
    .kind = ALGORITHM_TRANSFORM,
    .prose = "common spatial patterns",
    .stages = {&csp_stage},
};
