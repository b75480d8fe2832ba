/* Every field of a model's description. Their names and order are the stored format. */
#pragma once

#include "session/model_codec.h"

/* Reads into a zeroed model, or writes from one without changing what it points to. */
void model_fields(struct slot root, struct model *model);

/* The part of that which is the ensemble. */
void ensemble_fields(struct slot root, struct ensemble *ensemble);
