#include "analysis/controls/derivations.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/numerics/matrix.h"
#include "base/memory.h"

enum { CHANGES_WANTED = 4096, MOST_CHANGES_A_TRIAL = 128 };

/* Of each channel's variance. It keeps the fit sound after an average reference. */
static const double shrinkage = 0.005;

size_t mirror_of(const struct electrode *places, size_t count, size_t channel)
{
    const struct electrode *own = &places[channel];
    for (size_t c = 0; fabs(own->x) > 0.05 && c < count; c++) {
        if (hypot(places[c].x + own->x, places[c].y - own->y) < 0.05) {
            return c;
        }
    }
    return channel;
}

/* +1 and -1 for the two sides of an eye signal, and 0 for a channel that has no part in it. */
static int eye_side(size_t which, const struct electrode *place, double foremost)
{
    if (which < EYE_TEMPLES) {
        double depth = which == EYE_FOREHEAD ? 0.15 : 0.4;
        return is_frontal(place) ? place->y > foremost - depth : -(place->y != 0 || place->x != 0);
    }
    bool counts = is_frontal(place) && fabs(place->x) > (which == EYE_TEMPLES ? 0.7 : 0.1) &&
                  (which != EYE_TEMPLES || place->y > 0.45);
    return !counts ? 0 : place->x < 0 ? 1 : -1;
}

/* The channels behind the front count by how quiet they are, so that one bad sensor among them
 * cannot drown the eyes. */
void weigh_eye_signals(float *weights, const struct electrode *places, const double *swings,
                       size_t channels)
{
    double foremost = 0;
    for (size_t c = 0; c < channels; c++) {
        foremost = fmax(foremost, places[c].y);
    }
    for (size_t which = 0; which < EYE_SIGNALS; which++, weights += channels) {
        float sides[3] = {0};
        for (size_t c = 0; c < channels; c++) {
            weights[c] = is_frontal(&places[c]) ? 1 : (float)pow(fmax(swings[c], 1), -2);
            sides[1 + eye_side(which, &places[c], foremost)] += weights[c];
        }
        for (size_t c = 0; c < channels; c++) {
            int side = eye_side(which, &places[c], foremost);
            bool possible = sides[2] > 0 || which >= EYE_TEMPLES;
            weights[c] *= possible ? (float)side / sides[1 + side] : 0;
        }
    }
}

/* Adds rows of changes spread over the trial. Each trial has the same weight, however wild it is.
 */
static void add_changes(double *rows, size_t count, const struct string_list *channels,
                        const struct recording *recording, struct span span, double seconds)
{
    int64_t lag = MIN(MAX(llround(seconds * recording->rate), 1), span.length - 1);
    for (size_t c = 0; c < channels->count; c++) {
        int position = recording_find_channel(recording, channels->items[c]);
        const float *samples = recording->channels[position].samples + span.start;
        for (size_t i = 0; i < count; i++) {
            int64_t at = (int64_t)i * (span.length - lag) / (int64_t)count;
            rows[i * channels->count + c] = samples[at + lag] - samples[at];
        }
    }
    size_t size = count * channels->count;
    double scale = 1 / sqrt(vector_dot(rows, rows, size) + 1e-9);
    for (size_t i = 0; i < size; i++) {
        rows[i] *= scale;
    }
}

bool weigh_residuals(float *weights, const struct string_list *channels,
                     const struct electrode *places, const struct dataset *dataset,
                     const struct trial_set *set, double lag, struct error *error)
{
    size_t width = channels->count;
    size_t each = MIN(CHANGES_WANTED / set->count + 1, MOST_CHANGES_A_TRIAL);
    struct matrix changes = {0};
    struct matrix covariance = {0};
    struct matrix inverse = {0};
    bool ok = matrix_unset(&changes, each * set->count, width, error);
    for (size_t i = 0; ok && i < set->count; i++) {
        const struct trial *trial = &set->trials[i];
        add_changes(matrix_row(&changes, i * each), each, channels,
                    &dataset->recordings[trial->recording], trial->span, lag);
    }
    ok = ok && matrix_gram(&covariance, &changes, GRAM_OF_COLUMNS, error) &&
         matrix_zeros(&inverse, width, width, error);
    for (size_t c = 0; ok && c < width; c++) {
        matrix_row(&covariance, c)[c] += shrinkage * matrix_row(&covariance, c)[c] + 1e-9;
        matrix_row(&inverse, c)[c] = 1;
    }
    ok = ok && matrix_solve(&covariance, &inverse, error);
    for (size_t c = 0; ok && c < width; c++) {
        size_t mirror = mirror_of(places, width, c);
        const double *own = matrix_row(&inverse, c);
        const double *other = matrix_row(&inverse, mirror);
        double share = mirror == c ? 0 : own[mirror] / other[mirror];
        for (size_t k = 0; k < width; k++) {
            weights[c * width + k] =
                (float)((own[k] - share * other[k]) / (own[c] - share * other[c]));
        }
    }
    matrix_destroy(&changes);
    matrix_destroy(&covariance);
    matrix_destroy(&inverse);
    return ok;
}
