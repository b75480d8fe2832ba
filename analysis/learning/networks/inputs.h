/* From rows to a network's inputs. Each kind of value on each channel gets a mean of 0 and an SD of
 * 1 over the training rows, and the channels are interleaved. */
#pragma once

#include "analysis/learning/networks/architecture.h"

/* Makes two rows, of means and of 1 ÷ SDs, by channel and then kind. A constant becomes 0. */
bool inputs_measure(struct matrix *scaling, const struct matrix *rows,
                    const struct network_geometry *geometry, struct error *error);

void inputs_scale(float *inputs, const double *row, const struct matrix *scaling,
                  const struct network_geometry *geometry);
