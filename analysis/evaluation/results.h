/* Turns the predictions for the true labels into a readout's scores, still untested. */
#pragma once

#include "analysis/evaluation/experiment.h"

bool results_collect(struct readout *readout, const struct experiment *experiment,
                     const struct predictions *predictions, struct error *error);
