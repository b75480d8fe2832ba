/* A study's findings for the terminal and for scripts. */
#pragma once

#include "analysis/questions/findings.h"
#include "base/json.h"

/* To standard output. */
void findings_print(const struct findings *findings);

/* NULL if memory runs out. */
json_t *findings_json(const struct findings *findings);
