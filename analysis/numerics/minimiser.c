#include "analysis/numerics/minimiser.h"

#include <string.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/matrix.h"
#include "base/memory.h"

enum { MEMORY = 8, MOST_STEPS = 1000, MOST_HALVINGS = 40 };

/* The rows of the workspace. */
enum { GRADIENT, DIRECTION, TRIED_POINT, TRIED_GRADIENT, MOVES, CHANGES = MOVES + MEMORY };

/* It stops when the next step is expected to gain less than this share of the value. */
static const double tolerance = 1e-8;

struct search {
    struct matrix work;
    double curvatures[MEMORY]; /* move · change, where the change is that of the gradient */
    size_t steps;
};

/* Nocedal's two loops: the gradient, times the inverse curvature that the last steps imply. */
static void find_direction(struct search *search)
{
    const struct matrix *work = &search->work;
    size_t size = work->columns;
    size_t known = MIN(search->steps, MEMORY);
    double *direction = matrix_row(work, DIRECTION);
    double shares[MEMORY];
    memcpy(direction, matrix_row(work, GRADIENT), size * sizeof *direction);
    for (size_t age = 0; age < known; age++) {
        size_t at = (search->steps - 1 - age) % MEMORY;
        shares[age] =
            vector_dot(matrix_row(work, MOVES + at), direction, size) / search->curvatures[at];
        vector_add(direction, -shares[age], matrix_row(work, CHANGES + at), size);
    }
    if (known > 0) {
        size_t at = (search->steps - 1) % MEMORY;
        const double *change = matrix_row(work, CHANGES + at);
        cblas_dscal((int)size, search->curvatures[at] / vector_dot(change, change, size), direction,
                    1);
    }
    for (size_t age = known; age-- > 0;) {
        size_t at = (search->steps - 1 - age) % MEMORY;
        double back =
            vector_dot(matrix_row(work, CHANGES + at), direction, size) / search->curvatures[at];
        vector_add(direction, shares[age] - back, matrix_row(work, MOVES + at), size);
    }
}

/* Moves to the tried point. False if rounding has hidden the curvature. */
static bool accept(struct search *search, double *point)
{
    const struct matrix *work = &search->work;
    size_t at = search->steps++ % MEMORY;
    double *move = matrix_row(work, MOVES + at);
    double *change = matrix_row(work, CHANGES + at);
    double *gradient = matrix_row(work, GRADIENT);
    for (size_t i = 0; i < work->columns; i++) {
        move[i] = matrix_row(work, TRIED_POINT)[i] - point[i];
        change[i] = matrix_row(work, TRIED_GRADIENT)[i] - gradient[i];
    }
    memcpy(point, matrix_row(work, TRIED_POINT), work->columns * sizeof *point);
    memcpy(gradient, matrix_row(work, TRIED_GRADIENT), work->columns * sizeof *gradient);
    search->curvatures[at] = vector_dot(move, change, work->columns);
    return search->curvatures[at] > 0;
}

/* Halves the step until it gains enough. False once there is nothing more to gain. */
static bool step(struct search *search, objective_function *function, void *context, double *point,
                 double *value)
{
    const struct matrix *work = &search->work;
    double *tried = matrix_row(work, TRIED_POINT);
    find_direction(search);
    double expected_gain =
        vector_dot(matrix_row(work, GRADIENT), matrix_row(work, DIRECTION), work->columns);
    double length = 1;
    for (int halvings = 0; expected_gain > tolerance * *value && halvings < MOST_HALVINGS;
         halvings++) {
        memcpy(tried, point, work->columns * sizeof *point);
        vector_add(tried, -length, matrix_row(work, DIRECTION), work->columns);
        double reached = function(context, tried, matrix_row(work, TRIED_GRADIENT));
        if (reached <= *value - 1e-4 * length * expected_gain) {
            *value = reached;
            return accept(search, point);
        }
        length /= 2;
    }
    return false;
}

bool minimise(objective_function *function, void *context, double *point, size_t size,
              struct progress *progress, struct error *error)
{
    struct search search = {0};
    if (!matrix_zeros(&search.work, CHANGES + MEMORY, size, error)) {
        return false;
    }
    double value = function(context, point, matrix_row(&search.work, GRADIENT));
    bool ok = true;
    while (ok && search.steps < MOST_STEPS && step(&search, function, context, point, &value)) {
        ok = progress_continue(progress, error);
    }
    matrix_destroy(&search.work);
    return ok;
}
