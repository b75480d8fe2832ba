/* What an acquisition found, for the terminal and for scripts: a model's predictions, a rig's
 * check. */
#pragma once

#include "session/acquisition.h"

void acquisition_print(const struct acquisition *acquisition);

/* Adds the keys to `object`, which it takes over. NULL if memory runs out. */
json_t *acquisition_json(const struct acquisition *acquisition, json_t *object);
