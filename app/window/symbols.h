/* How to show a label: "sh" as ʃ. The symbols come from the preset paradigms. */
#pragma once

#include "base/string_list.h"

struct symbols {
    struct string_list labels, symbols;
};

bool symbols_load(struct symbols *symbols, struct error *error);

/* The label itself if no preset has it. */
const char *symbols_find(const struct symbols *symbols, const char *label);

void symbols_destroy(struct symbols *symbols);
