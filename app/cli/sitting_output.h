/* What a sitting found, for the terminal and for scripts: a model's predictions, a rig's check. */
#pragma once

#include "app/sitting.h"

void sitting_print(const struct sitting *sitting);

/* Adds the keys to `object`, which it takes over. NULL if memory runs out. */
json_t *sitting_json(const struct sitting *sitting, json_t *object);
