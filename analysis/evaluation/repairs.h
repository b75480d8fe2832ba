/* Bad channels and blinks are found anew in each recording, which one live trial cannot do. For a
 * model they are found once, in all its training trials, and kept as a mixture of the channels. */
#pragma once

#include "analysis/numerics/matrix.h"
#include "analysis/preprocessing/epochs.h"

static inline bool repairs_are_asked(const struct preprocessing *preprocessing)
{
    return preprocessing->repair_bad_channels || preprocessing->remove_blinks;
}

/* Leaves the samples as they are, and adds to the epochs' warnings. Reads no label. */
bool repairs_learn(struct matrix *repairs, struct epochs *epochs, const struct preprocessing *asked,
                   struct error *error);

/* `repairs` has a row for each channel: the weights that make it from all of them. */
bool repairs_apply(const struct matrix *repairs, struct epochs *epochs, struct error *error);
