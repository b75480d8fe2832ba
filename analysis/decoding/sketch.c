#include "analysis/decoding/sketch.h"

#include <math.h>

#include "analysis/signal/moments.h"
#include "base/memory.h"

/* Of a sketch's own sum of squares. Unrelated trials differ by about twice that sum. */
static const double tolerance = 0.01;

/* Channels count unequally, or an average reference would leave nothing. */
static double slice_level(const struct model *model, const struct recording *recording,
                          struct span window, int64_t slice)
{
    int64_t start = window.length * slice / (SKETCH_SIZE + 1);
    int64_t end = MAX(window.length * (slice + 1) / (SKETCH_SIZE + 1), start + 1);
    double level = 0;
    for (size_t c = 0; c < model->channels.count; c++) {
        int position = recording_find_channel(recording, model->channels.items[c]);
        const float *samples = recording->channels[position].samples + window.start;
        level += (double)(c + 1) * signal_mean(samples + start, (size_t)(end - start));
    }
    return level;
}

/* The changes from slice to slice, less their mean, so that offset and drift count for nothing. The
 * square root keeps one large artefact from making two trials alike. */
void sketch_draw(double sketch[SKETCH_SIZE], const struct model *model,
                 const struct recording *recording, struct span window)
{
    double levels[SKETCH_SIZE + 1];
    for (int i = 0; i <= SKETCH_SIZE; i++) {
        levels[i] = slice_level(model, recording, window, i);
    }
    double drift = (levels[SKETCH_SIZE] - levels[0]) / SKETCH_SIZE;
    for (int i = 0; i < SKETCH_SIZE; i++) {
        double change = levels[i + 1] - levels[i] - drift;
        sketch[i] = copysign(sqrt(fabs(change)), change);
    }
}

bool sketch_is_known(const double sketch[SKETCH_SIZE], const struct model *model)
{
    double allowed = tolerance * vector_dot(sketch, sketch, SKETCH_SIZE);
    for (size_t row = 0; row < model->sketches.rows; row++) {
        const double *known = matrix_row(&model->sketches, row);
        double distance = 0;
        for (int i = 0; i < SKETCH_SIZE && distance < allowed; i++) {
            distance += (sketch[i] - known[i]) * (sketch[i] - known[i]);
        }
        if (distance < allowed) {
            return true;
        }
    }
    return false;
}
