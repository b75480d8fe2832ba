#include "analysis/numerics/minimiser.h"

#include <string.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/matrix.h"
#include "base/memory.h"

enum { MEMORY = 8, MOST_STEPS = 1000, MOST_HALVINGS = 40 };

/* The rows of the workspace. */
enum { SLOPE, DIRECTION, TRIED_POINT, TRIED_SLOPE, MOVES, TURNS = MOVES + MEMORY };

/* It stops when the next step promises to gain less than this share of the value. */
static const double tolerance = 1e-8;

struct search {
    struct matrix work;
    double curvatures[MEMORY]; /* move · turn, where a turn is the change in the slope */
    size_t steps;
};

/* Nocedal's two loops: the slope, times the inverse curvature that the last steps imply. */
static void find_direction(struct search *search)
{
    const struct matrix *work = &search->work;
    size_t size = work->columns;
    size_t known = MIN(search->steps, MEMORY);
    double *direction = matrix_row(work, DIRECTION);
    double shares[MEMORY];
    memcpy(direction, matrix_row(work, SLOPE), size * sizeof *direction);
    for (size_t age = 0; age < known; age++) {
        size_t at = (search->steps - 1 - age) % MEMORY;
        shares[age] =
            vector_dot(matrix_row(work, MOVES + at), direction, size) / search->curvatures[at];
        vector_add(direction, -shares[age], matrix_row(work, TURNS + at), size);
    }
    if (known > 0) {
        size_t at = (search->steps - 1) % MEMORY;
        const double *turn = matrix_row(work, TURNS + at);
        cblas_dscal((int)size, search->curvatures[at] / vector_dot(turn, turn, size), direction, 1);
    }
    for (size_t age = known; age-- > 0;) {
        size_t at = (search->steps - 1 - age) % MEMORY;
        double back =
            vector_dot(matrix_row(work, TURNS + at), direction, size) / search->curvatures[at];
        vector_add(direction, shares[age] - back, matrix_row(work, MOVES + at), size);
    }
}

/* Moves to the tried point. False if rounding has hidden the curvature. */
static bool accept(struct search *search, double *point)
{
    const struct matrix *work = &search->work;
    size_t at = search->steps++ % MEMORY;
    double *move = matrix_row(work, MOVES + at);
    double *turn = matrix_row(work, TURNS + at);
    double *slope = matrix_row(work, SLOPE);
    for (size_t i = 0; i < work->columns; i++) {
        move[i] = matrix_row(work, TRIED_POINT)[i] - point[i];
        turn[i] = matrix_row(work, TRIED_SLOPE)[i] - slope[i];
    }
    memcpy(point, matrix_row(work, TRIED_POINT), work->columns * sizeof *point);
    memcpy(slope, matrix_row(work, TRIED_SLOPE), work->columns * sizeof *slope);
    search->curvatures[at] = vector_dot(move, turn, work->columns);
    return search->curvatures[at] > 0;
}

/* Halves the step until it gains enough. False once there is nothing more to gain. */
static bool step(struct search *search, objective_function *function, void *context, double *point,
                 double *value)
{
    const struct matrix *work = &search->work;
    double *tried = matrix_row(work, TRIED_POINT);
    find_direction(search);
    double promise =
        vector_dot(matrix_row(work, SLOPE), matrix_row(work, DIRECTION), work->columns);
    double length = 1;
    for (int halvings = 0; promise > tolerance * *value && halvings < MOST_HALVINGS; halvings++) {
        memcpy(tried, point, work->columns * sizeof *point);
        vector_add(tried, -length, matrix_row(work, DIRECTION), work->columns);
        double reached = function(context, tried, matrix_row(work, TRIED_SLOPE));
        if (reached <= *value - 1e-4 * length * promise) {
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
    if (!matrix_zeros(&search.work, TURNS + MEMORY, size, error)) {
        return false;
    }
    double value = function(context, point, matrix_row(&search.work, SLOPE));
    bool ok = true;
    while (ok && search.steps < MOST_STEPS && step(&search, function, context, point, &value)) {
        ok = progress_continue(progress, error);
    }
    matrix_destroy(&search.work);
    return ok;
}
