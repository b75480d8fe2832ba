#include "app/window/symbols.h"

#include <stdlib.h>

#include "base/memory.h"
#include "paradigm/paradigm_file.h"

static bool add_prompts(struct symbols *symbols, const struct paradigm *paradigm,
                        struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < paradigm->prompt_count; i++) {
        const struct prompt *prompt = &paradigm->prompts[i];
        ok = string_list_find(&symbols->labels, prompt->label) >= 0 ||
             (string_list_add(&symbols->symbols, error, "%s", prompt->symbol) &&
              string_list_add(&symbols->labels, error, "%s", prompt->label));
    }
    return ok;
}

bool symbols_load(struct symbols *symbols, struct error *error)
{
    struct string_list presets = {0};
    struct paradigm *paradigm = allocate(1, sizeof *paradigm, error);
    bool ok = paradigm && paradigm_list_presets(&presets, error);
    for (size_t i = 0; ok && i < presets.count; i++) {
        ok = paradigm_load(paradigm, presets.items[i], error) &&
             add_prompts(symbols, paradigm, error);
    }
    string_list_destroy(&presets);
    free(paradigm);
    return ok;
}

const char *symbols_find(const struct symbols *symbols, const char *label)
{
    int position = string_list_find(&symbols->labels, label);
    return position < 0 ? label : symbols->symbols.items[position];
}

void symbols_destroy(struct symbols *symbols)
{
    string_list_destroy(&symbols->labels);
    string_list_destroy(&symbols->symbols);
}
