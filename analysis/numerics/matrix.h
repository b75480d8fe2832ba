/* Dense row-major matrices, and the few products that the models share. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* A zeroed struct is empty. */
struct matrix {
    double *values;
    size_t rows, columns;
    bool borrowed; /* the values belong to another matrix */
};

static inline double *matrix_row(const struct matrix *matrix, size_t row)
{
    return matrix->values + row * matrix->columns;
}

/* The same values, which destroying the result leaves alone. */
static inline struct matrix matrix_borrow(const struct matrix *matrix)
{
    return (struct matrix){matrix->values, matrix->rows, matrix->columns, .borrowed = true};
}

static inline bool matrix_has_shape(const struct matrix *matrix, size_t rows, size_t columns)
{
    return matrix->rows == rows && matrix->columns == columns;
}

/* Each of these makes the matrix given first, which must be destroyed even after a failure.
 * matrix_unset leaves its values uninitialised.
 * A list of `rows` may be NULL, for the first `count`. */
bool matrix_zeros(struct matrix *matrix, size_t rows, size_t columns, struct error *error);
bool matrix_unset(struct matrix *matrix, size_t rows, size_t columns, struct error *error);
bool matrix_copy(struct matrix *copy, const struct matrix *from, struct error *error);
bool matrix_pick_rows(struct matrix *picked, const struct matrix *from, const size_t *rows,
                      size_t count, struct error *error);

/* One row: the mean of each column. */
bool matrix_means(struct matrix *means, const struct matrix *from, struct error *error);

/* a × bᵀ, plus the one row `offsets` on every row unless that is NULL. */
bool matrix_product(struct matrix *product, const struct matrix *a, const struct matrix *b,
                    const struct matrix *offsets, struct error *error);

/* a × b. */
bool matrix_multiply(struct matrix *product, const struct matrix *a, const struct matrix *b,
                     struct error *error);

/* a × aᵀ, or aᵀ × a. */
enum gram_kind { GRAM_OF_ROWS, GRAM_OF_COLUMNS };
bool matrix_gram(struct matrix *products, const struct matrix *a, enum gram_kind kind,
                 struct error *error);

void matrix_destroy(struct matrix *matrix);

/* Over `count` values: a · b, and sum += scale × values. */
double vector_dot(const double *a, const double *b, size_t count);
void vector_add(double *sum, double scale, const double *values, size_t count);

/* The position of the first largest value. */
size_t vector_largest(const double *values, size_t count);

/* Whether each value is a whole number from 0 to below `limit`. */
bool vector_holds_positions(const double *values, size_t count, size_t limit);
