/* The flags that repeat a review's steps without the window. */
#pragma once

#include "app/cli/arguments.h"
#include "study/reviews.h"

/* Those on trials, channels and components, and then one for each step of a review. */
extern struct flag cleaning_flags[];

/* Applies each recording's saved review, unless --no-review is given, with these flags on top. The
 * filter says which part of a trial is judged. No file is written. */
bool cleaning_flags_apply(const struct arguments *arguments, struct dataset *dataset,
                          const struct trial_filter *filter, struct error *error);

/* The changes point into the arguments. */
bool cleaning_flags_read(const struct arguments *arguments, struct review_changes *changes,
                         struct error *error);
