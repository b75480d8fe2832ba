/* From recordings to a readout and a model. */
#pragma once

#include "analysis/evaluation/request.h"
#include "analysis/model/model.h"

/* As `train`, but each trial is prepared alone and from the past only, as decoding must; then the
 * pipeline is fitted to all the trials. A confounded readout leaves the model empty, as does a
 * failure. With a NULL model it only scores.
 *
 * The dataset must be as recorded, not cleaned. `reviews` is NULL, or one for each recording: the
 * model takes over their cleaning. Trials count as rejected by their events: see
 * cleaning_conclude. */
bool model_train(struct model *model, struct readout *readout, const struct dataset *dataset,
                 const struct review *reviews, const struct trial_filter *filter,
                 const struct train_request *request, struct progress *progress,
                 struct error *error);
