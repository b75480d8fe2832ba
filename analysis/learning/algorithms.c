#include "analysis/learning/algorithms.h"

#include <string.h>

#include "base/text.h"

#define ADDRESS_OF(name) &(name),
static const struct algorithm *const table[] = {ALGORITHMS(ADDRESS_OF)};

const struct algorithm *algorithm_at(enum algorithm_kind kind, size_t index)
{
    for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
        if (table[i]->kind == kind && index-- == 0) {
            return table[i];
        }
    }
    return NULL;
}

const struct algorithm *algorithm_find(enum algorithm_kind kind, const char *name,
                                       struct error *error)
{
    bool is_reduction = kind == ALGORITHM_REDUCTION;
    char known[512] = "";
    const struct algorithm *algorithm;
    for (size_t i = 0; (algorithm = algorithm_at(kind, i)); i++) {
        if (strcmp(algorithm->name, name) == 0) {
            return algorithm;
        }
        text_append(known, sizeof known, "%s%s", i ? ", " : "", algorithm->name);
    }
    error_set(error, ERROR_USAGE, "Unknown %s '%s'. Choose from: %s%s.",
              is_reduction ? "reduction" : "classifier", name, is_reduction ? "none, " : "", known);
    return NULL;
}

const struct stage *stage_find(const char *name)
{
    for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
        for (size_t s = 0; s < ALGORITHM_STAGES_MAX && table[i]->stages[s]; s++) {
            const struct stage *stage = table[i]->stages[s];
            if (stage->apply && strcmp(stage->name, name) == 0) {
                return stage;
            }
        }
    }
    return NULL;
}
