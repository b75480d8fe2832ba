#include "analysis/model/trial_fingerprint.h"

#include <math.h>

#include "base/memory.h"

/* A match lies within this share of the fingerprint's own sum of squares; unrelated trials differ
 * by about twice that sum. A strong evoked response makes many trials alike, so it must also be
 * this much nearer than the runner-up. */
static const double tolerance = 0.1;
static const double nearer_than_next = 0.15;

/* A triangular average about one point of the window, so that the rate hardly matters. Channels
 * count unequally, or an average reference would leave nothing. */
static double level_at(const struct model *model, const struct recording *recording,
                       struct span window, int point)
{
    double spacing = (double)window.length / (TRIAL_FINGERPRINT_SIZE + 2);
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
void trial_fingerprint_make(double fingerprint[TRIAL_FINGERPRINT_SIZE], const struct model *model,
                            const struct recording *recording, struct span window)
{
    double levels[TRIAL_FINGERPRINT_SIZE + 1];
    for (int i = 0; i <= TRIAL_FINGERPRINT_SIZE; i++) {
        levels[i] = level_at(model, recording, window, i);
    }
    double drift = (levels[TRIAL_FINGERPRINT_SIZE] - levels[0]) / TRIAL_FINGERPRINT_SIZE;
    for (int i = 0; i < TRIAL_FINGERPRINT_SIZE; i++) {
        double change = levels[i + 1] - levels[i] - drift;
        fingerprint[i] = copysign(sqrt(fabs(change)), change);
    }
}

bool trial_fingerprint_is_known(const double fingerprint[TRIAL_FINGERPRINT_SIZE],
                                const struct model *model)
{
    double nearest = INFINITY;
    double next = INFINITY;
    for (size_t row = 0; row < model->fingerprints.rows; row++) {
        const double *known = matrix_row(&model->fingerprints, row);
        double distance = 0;
        for (int i = 0; i < TRIAL_FINGERPRINT_SIZE; i++) {
            distance += (fingerprint[i] - known[i]) * (fingerprint[i] - known[i]);
        }
        next = fmin(next, fmax(nearest, distance));
        nearest = fmin(nearest, distance);
    }
    return nearest < tolerance * vector_dot(fingerprint, fingerprint, TRIAL_FINGERPRINT_SIZE) &&
           nearest <= nearer_than_next * next;
}
