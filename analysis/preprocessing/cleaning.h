/* Carries out reviews in memory, the one place where they take effect: on the copy of a trial
 * (causal_epochs.h), or on a whole recording that is only to be drawn or converted. */
#pragma once

#include "analysis/preprocessing/steps.h"
#include "base/progress.h"

/* Mixes the channels, filters each unbroken stretch and resamples, and adds what happened to the
 * recording's record. Steps that adjust trials stay with the recording until epochs_extract cuts
 * them. A step that the recording cannot take is left out with a warning. After a failure the
 * recording is good only to destroy. */
bool cleaning_apply(struct recording *recording, const struct review *review,
                    struct progress *progress, struct error *error);

/* If not, cleaning_apply sets only the recording's `trial_steps`. */
bool review_changes_samples(const struct review *review);

/* The rate that the steps give the recording of `run`. Records why, if they ask for another. */
bool cleaning_choose_rate(double *rate, struct step_run run, struct error *error);

/* Marks the rejected trials' events, and says in every recording's warnings what the reviews, one
 * for each recording, have done. */
bool cleaning_conclude(struct dataset *dataset, const struct review *reviews, struct error *error);

/* The same stretch of time in a recording's cleaned copy, which may have another rate. */
struct span cleaning_span(const struct recording *recorded, const struct recording *cleaned,
                          struct span span);

/* The `shown` part of a channel as the recording's trial steps would leave `trial`, to draw and
 * then free. Beyond the trial and its lead-in, the change at the nearer end is held. */
float *cleaning_preview(const struct recording *recording, size_t channel, struct span trial,
                        struct span shown, struct error *error);
