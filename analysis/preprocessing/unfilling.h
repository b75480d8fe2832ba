/* Import fills in samples that were never recorded, from those on both sides: across gaps, and
 * between those of a slow channel. This fills a part of
 * a recording again, from what was recorded up to the part's end alone. */
#pragma once

#include "eeg/recording.h"

bool part_was_filled_from_later(const struct recording *recording, struct span part);

/* Fills a zeroed recording with the part. Destroy it even after a failure. */
bool part_unfill(struct recording *copy, const struct recording *recording, struct span part,
                 struct error *error);
