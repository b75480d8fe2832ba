/* Settles what a model takes in: its channels, rate, cleaning, window and history. */
#pragma once

#include "analysis/evaluation/experiment.h"
#include "analysis/model/model.h"

/* From an experiment that has been designed. `reviews` is as for model_train. Warnings go to the
 * experiment's reader, and departures from the cleaning that was asked for to `record`. */
bool model_input_design(struct model *model, const struct experiment *experiment,
                        const struct review *reviews, const struct trial_filter *filter,
                        struct cleaning_record *record, struct error *error);
