/* What a scored experiment suggests doing next. */
#pragma once

#include "analysis/evaluation/experiment.h"

/* A score above chance whose p-value is below this, yet not significant, is unclear. */
#define UNCLEAR_BELOW 0.25

/* In whole rounds; 0 unless the result is unclear for want of trials. */
size_t count_more_trials(const struct experiment *experiment, const struct readout *readout);

void find_best_pair(const struct experiment *experiment, struct readout *readout);
