/* Makes one recording out of several, with a join wherever two pieces meet. */
#pragma once

#include "eeg/recording.h"

/* Whether they have one rate and the same channels, in any order. */
bool splice_compatible(const struct recording *a, const struct recording *b);

/* Whether these are different phases of the same trials, as in a FEIS participant's folder. */
bool splice_are_phases(const struct recording *parts, size_t count);

/* Each fills a zeroed recording, except its path. The parts lose their samples as it grows, and
 * are still the caller's to destroy. */

/* Trial by trial, each with its phases in order. */
bool splice_phases(struct recording *whole, struct recording *parts, size_t count,
                   struct error *error);

/* One compatible part after another. */
bool splice_in_turn(struct recording *whole, struct recording *parts, size_t count,
                    struct error *error);
