/* Stages on rows of covariances: one block a band, each the upper triangle, row by row. */
#pragma once

#include "analysis/learning/stage.h"

/* Narrows each band to its strongest spatial components, if there are many channels. */
extern const struct stage strongest_components_stage;

/* Gives each band's vector in the tangent space at the training rows' mean. */
extern const struct stage tangent_stage;

/* Gives the log variance along `filters` common spatial patterns. For one band only. */
extern const struct stage csp_stage;

/* Keeps the one block whose position is the stage's unnamed parameter. */
extern const struct stage one_block_stage;

/* On rows of waveforms, one block a channel: decorrelates the channels, then gives every trial the
 * same power, so that a blink counts for no more than any other trial. */
extern const struct stage whitening_stage;

/* How many spatial components are worth their cost. More add little that so few trials could
 * learn, and on many trials the cost grows with the cube of the number of features. */
static inline size_t component_limit(size_t trials)
{
    return trials <= 600 ? 32 : 16;
}
