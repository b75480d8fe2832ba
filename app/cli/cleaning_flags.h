/* The flags that repeat a review's steps without the window. */
#pragma once

#include "app/cli/arguments.h"
#include "eeg/review.h"
#include "eeg/trials.h"

/* Those on trials, channels and components, and then one for each step of a review. */
extern struct flag cleaning_flags[];

/* Applies each recording's saved review, unless --no-review is given, with these flags on top. The
 * filter says which part of a trial is judged. No file is written. */
bool cleaning_flags_apply(const struct arguments *arguments, struct dataset *dataset,
                          const struct trial_filter *filter, struct error *error);

/* The same decisions for a model, which cleans each trial itself: the samples stay as recorded.
 * `reviews` has a zeroed one for each recording, to be destroyed even after a failure. */
bool cleaning_flags_decide(struct review *reviews, const struct arguments *arguments,
                           struct dataset *dataset, const struct trial_filter *filter,
                           struct error *error);
