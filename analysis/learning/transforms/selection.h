/* Keeps the `best` columns: those whose variance the classes explain most. For two classes that is
 * the point-biserial correlation, and for more it ranks as the ANOVA F does. */
#pragma once

#include "analysis/learning/stage.h"

enum { SELECTION_STAGES = 3 };

/* Standardising, correlating and keeping are apart, so that shuffles share the first and the
 * values of a grid share the second. */
extern const struct stage selection_stages[SELECTION_STAGES];
