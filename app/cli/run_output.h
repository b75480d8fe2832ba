/* Finished runs, for the terminal and for scripts. */
#pragma once

#include "session/recovery.h"

void runs_print(const struct run_list *runs);

/* {"runs": [...], "warnings": [...]}, or NULL if memory runs out. */
json_t *runs_json(const struct run_list *runs);
