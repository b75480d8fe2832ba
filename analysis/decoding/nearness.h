/* In a model, knn's first stage is split in two: inner_products_stage, and then this. The products
 * are most of the work, and a table's support vector machines then share them. */
#pragma once

#include "analysis/models/stage.h"

/* Drops a row's product with itself, and adds parts[0] to the rest. It is never fitted. */
extern const struct stage products_to_nearness_stage;
