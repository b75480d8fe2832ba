/* What is known of a model, for the terminal and for scripts. */
#pragma once

#include "analysis/model/model.h"
#include "base/json.h"

/* Loads a model and describes it on standard output. */
bool model_describe(const char *path, bool as_json, struct error *error);

/* The facts of its training and how it scored. NULL if memory runs out. */
json_t *model_json(const struct model *model);

/* One line: its labels and how it scored. */
void model_print_score(const struct model *model);

/* After an empty line, if there are any. */
void model_print_warnings(const struct string_list *warnings);
