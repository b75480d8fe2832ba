/* From recordings to a readout and a model. */
#pragma once

#include "analysis/evaluation/request.h"
#include "analysis/model/model.h"

/* As `train`, with the same readout; then the pipeline is fitted to all the trials. A confounded
 * readout leaves the model empty, as does a failure. */
bool model_train(struct model *model, struct readout *readout, const struct dataset *dataset,
                 const struct trial_filter *filter, const struct train_request *request,
                 struct progress *progress, struct error *error);
