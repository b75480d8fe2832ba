/* The settings that a network tries: its defaults first, then others drawn from its study's. */
#pragma once

#include "analysis/learning/networks/architecture.h"

/* Makes a row of settings for each try. What the user has set stays, and no two rows are the same,
 * so there may be fewer than `sweep` asks for. `rhythms` stays 0 unless the rows are samples. */
bool sweep_draw(struct matrix *tries, const struct architecture *architecture, const double *given,
                bool are_samples, uint64_t seed, struct error *error);
