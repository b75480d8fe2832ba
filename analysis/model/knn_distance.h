/* In a model, knn's first stage is split in two: inner_products_stage, and then this. The products
 * are most of the work, and a table's support vector machines then share them. */
#pragma once

#include "analysis/learning/stage.h"

/* Drops a row's product with itself, and adds parts[0] to the rest. It is never fitted. */
extern const struct stage knn_distance_from_products_stage;
