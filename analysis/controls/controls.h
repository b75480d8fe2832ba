/* Scores what is not the brain on an experiment's own trials and folds, and names the suspects. A
 * control is a suspect if it beats chance, reaches a fair part of the score, and bears the marks of
 * its source. A suspect then gets its evidence, and a score for what it cannot reach. */
#pragma once

#include "analysis/evaluation/experiment.h"

/* Fills the scored readout's controls and its scores' suspects, if any score is above chance. */
bool experiment_control(struct experiment *experiment, struct readout *readout,
                        struct error *error);
