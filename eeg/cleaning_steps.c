#include "eeg/cleaning_steps.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

const struct step *cleaning_steps_find(const struct cleaning_steps *steps,
                                       const struct step_type *type)
{
    FOR_EACH_STEP (step, steps) {
        if (step->type == type) {
            return step;
        }
    }
    return NULL;
}

double cleaning_steps_value(const struct cleaning_steps *steps, const struct step_type *type)
{
    const struct step *step = cleaning_steps_find(steps, type);
    return step ? step->value : 0;
}

bool cleaning_steps_equal(const struct cleaning_steps *a, const struct cleaning_steps *b)
{
    const struct step *other = b->items;
    FOR_EACH_STEP (step, a) {
        if (step->type != other->type || step->value != other->value ||
            strcmp(step->text, other->text) != 0) {
            return false;
        }
        other++;
    }
    return !other->type;
}

bool cleaning_record_add(struct cleaning_record *record, const struct step_outcome *outcome,
                         struct error *error)
{
    for (size_t i = 0; i < record->count; i++) {
        if (strcmp(record->outcomes[i].words, outcome->words) == 0) {
            record->outcomes[i].recordings += outcome->recordings;
            return true;
        }
    }
    if (!RESERVE(record->outcomes, record->capacity, record->count + 1, error)) {
        return false;
    }
    record->outcomes[record->count++] = *outcome;
    return true;
}

bool cleaning_record_merge(struct cleaning_record *record, const struct cleaning_record *other,
                           struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < other->count; i++) {
        ok = cleaning_record_add(record, &other->outcomes[i], error);
    }
    record->recordings += other->recordings;
    return ok;
}

bool cleaning_record_warn(const struct cleaning_record *record, struct string_list *warnings,
                          struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < record->count; i++) {
        const struct step_outcome *outcome = &record->outcomes[i];
        ok = outcome->kind == OUTCOME_RAN ||
             string_list_intern(warnings, outcome->words, error) >= 0;
    }
    return ok;
}

void cleaning_record_destroy(struct cleaning_record *record)
{
    free(record->outcomes);
    *record = (struct cleaning_record){0};
}
