/* Finished runs, a model's live predictions and an alpha check, for the terminal and as JSON. */
#pragma once

#include "session/acquisition.h"

void runs_print(const struct run_list *runs);

/* {"runs": [...], "warnings": [...]}, or NULL if memory runs out. */
json_t *runs_json(const struct run_list *runs);

void acquisition_print(const struct acquisition *acquisition);

/* Adds the keys to `object`, which it takes over. NULL if memory runs out. */
json_t *acquisition_json(const struct acquisition *acquisition, json_t *object);
