/* What a session asks of the `sim` source alone. */
#pragma once

#include "base/string_list.h"
#include "device/source.h"

/* Warns of each artefact that follows none of these labels. Other sources have nothing to say. */
bool simulator_check_labels(const struct source *source, const struct string_list *labels,
                            struct string_list *warnings, struct error *error);
