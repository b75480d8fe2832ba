/* The last fit of an experiment's pipelines, on all its trials. */
#pragma once

#include "analysis/evaluation/experiment.h"
#include "analysis/model/ensemble.h"

/* The experiment must have been run. Its folds now make the choices that each fold's own training
 * trials made. Destroy the ensemble whether or not this fails. */
bool ensemble_fit(struct ensemble *ensemble, const struct experiment *experiment,
                  struct error *error);
