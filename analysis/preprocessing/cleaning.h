/* Carries out reviews on whole recordings in memory: the one place where they take effect. */
#pragma once

#include "base/progress.h"
#include "eeg/review.h"

/* Begins the warning in which cleaning_conclude lists a recording's steps. */
#define CLEANING_NOTE "The review's cleaning: "

/* In order: removes components, interpolates bad channels, changes the reference, takes the
 * Laplacian, filters each unbroken stretch, and resamples. A step that the recording cannot take is
 * left out with a warning. After a failure the recording is good only to destroy. */
bool cleaning_apply(struct recording *recording, const struct review *review,
                    struct progress *progress, struct error *error);

/* Marks the rejected trials' events, and says in every recording's warnings what the reviews, one
 * for each recording, have done. */
bool cleaning_conclude(struct dataset *dataset, const struct review *reviews, struct error *error);

/* The same stretch of time in a recording's cleaned copy, which may have another rate. */
struct span cleaning_span(const struct recording *recorded, const struct recording *cleaned,
                          struct span span);
