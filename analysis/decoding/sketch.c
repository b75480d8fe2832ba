#include "analysis/decoding/sketch.h"

#include <math.h>

#include "base/memory.h"

/* A match lies within this share of the sketch's own sum of squares; unrelated trials differ by
 * about twice that sum. A strong evoked response makes many trials alike, so it must also be this
 * much nearer than the runner-up. */
static const double tolerance = 0.1;
static const double nearer_than_next = 0.15;

/* A triangular average about one point of the window, so that the rate hardly matters. Channels
 * count unequally, or an average reference would leave nothing. */
static double level_at(const struct model *model, const struct recording *recording,
                       struct span window, int point)
{
    double spacing = (double)window.length / (SKETCH_SIZE + 2);
    double centre = spacing * (point + 1);
    double reach = fmax(spacing, 1);
    int64_t first = MAX((int64_t)ceil(centre - reach), 0);
    int64_t end = MIN((int64_t)ceil(centre + reach), window.length);
    double sum = 0;
    double weights = 0;
    for (size_t c = 0; c < model->channels.count; c++) {
        int position = recording_find_channel(recording, model->channels.items[c]);
        const float *samples = recording->channels[position].samples + window.start;
        for (int64_t i = first; i < end; i++) {
            double weight = (double)(c + 1) * (reach - fabs((double)i - centre));
            sum += weight * ((double)samples[i] - samples[0]);
            weights += weight;
        }
    }
    return sum / weights;
}

/* The changes from point to point, less their mean, so that offset and drift count for nothing. The
 * square root keeps one large artefact from making two trials alike. */
void sketch_draw(double sketch[SKETCH_SIZE], const struct model *model,
                 const struct recording *recording, struct span window)
{
    double levels[SKETCH_SIZE + 1];
    for (int i = 0; i <= SKETCH_SIZE; i++) {
        levels[i] = level_at(model, recording, window, i);
    }
    double drift = (levels[SKETCH_SIZE] - levels[0]) / SKETCH_SIZE;
    for (int i = 0; i < SKETCH_SIZE; i++) {
        double change = levels[i + 1] - levels[i] - drift;
        sketch[i] = copysign(sqrt(fabs(change)), change);
    }
}

bool sketch_is_known(const double sketch[SKETCH_SIZE], const struct model *model)
{
    double nearest = INFINITY;
    double next = INFINITY;
    for (size_t row = 0; row < model->sketches.rows; row++) {
        const double *known = matrix_row(&model->sketches, row);
        double distance = 0;
        for (int i = 0; i < SKETCH_SIZE; i++) {
            distance += (sketch[i] - known[i]) * (sketch[i] - known[i]);
        }
        next = fmin(next, fmax(nearest, distance));
        nearest = fmin(nearest, distance);
    }
    return nearest < tolerance * vector_dot(sketch, sketch, SKETCH_SIZE) &&
           nearest <= nearer_than_next * next;
}
