/* What is known of a model, for the terminal and for scripts. */
#pragma once

#include "analysis/model/model.h"
#include "base/json.h"

/* Loads a model and describes it on standard output. */
bool model_describe(const char *path, bool as_json, struct error *error);

/* The facts of its training and how it scored. NULL if memory runs out. */
json_t *model_json(const struct model *model);
