/* Z-scores. A constant column becomes 0. */
#pragma once

#include "analysis/learning/stage.h"

extern const struct stage zscore_stage;

/* Makes one row each: the columns' means, and what multiplies their deviations to a variance of 1.
 * That factor is 0 for a constant column. */
bool measure_columns(struct matrix *means, struct matrix *factors, const struct matrix *rows,
                     struct error *error);
