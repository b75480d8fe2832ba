/* The steps of cleaning_apply that mix a recording's channels. */
#pragma once

#include "eeg/review.h"

bool mixing_remove_components(struct recording *recording, const struct components *components,
                              struct error *error);

/* Interpolation, then the reference, then the Laplacian. A bad channel that cannot be interpolated
 * is dropped. */
bool mixing_repair_and_refer(struct recording *recording, const struct review *review,
                             struct error *error);
