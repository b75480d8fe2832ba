/* Hyperparameters as users write them: "C=10", or a grid and more, "C=1,10,100 gamma=0.001". */
#pragma once

#include "analysis/learning/chain.h"

/* Sets each named parameter wherever the chains have it. With `strict`, a name that none has is a
 * usage error, as a value out of range always is. */
bool settings_apply(const char *text, struct chain *const *chains, size_t chain_count, bool strict,
                    struct error *error);
