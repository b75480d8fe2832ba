/* A readout for the terminal and for scripts. */
#pragma once

#include "analysis/evaluation/readout.h"
#include "base/json.h"

/* To standard output. */
void readout_print(const struct readout *readout);

/* NULL if memory runs out. */
json_t *readout_json(const struct readout *readout);
