#include "analysis/preprocessing/description.h"

#include <string.h>

#include "analysis/preprocessing/steps.h"
#include "base/text.h"

bool cleaning_record_add_dataset(struct cleaning_record *record, const struct dataset *dataset,
                                 struct error *error)
{
    bool ok = true;
    for (size_t r = 0; ok && r < dataset->count; r++) {
        struct cleaning_record own = dataset->recordings[r].cleaning;
        own.recordings = 1;
        ok = cleaning_record_merge(record, &own, error);
    }
    return ok;
}

bool pipeline_cleaning_merge(struct pipeline_cleaning *cleaning,
                             const struct pipeline_cleaning *other, struct error *error)
{
    bool ok = cleaning_record_merge(&cleaning->recordings, &other->recordings, error);
    for (size_t b = 0; ok && b < CLEANING_BRANCHES_MAX && *other->branches[b].name; b++) {
        struct branch_cleaning *branch = &cleaning->branches[b];
        text_copy(branch->name, sizeof branch->name, other->branches[b].name);
        ok = cleaning_record_merge(&branch->record, &other->branches[b].record, error);
    }
    return ok;
}

void pipeline_cleaning_destroy(struct pipeline_cleaning *cleaning)
{
    cleaning_record_destroy(&cleaning->recordings);
    for (size_t b = 0; b < CLEANING_BRANCHES_MAX; b++) {
        cleaning_record_destroy(&cleaning->branches[b].record);
    }
    *cleaning = (struct pipeline_cleaning){0};
}

/* Counts from 0 through the outcomes of the recordings and then of each branch; NULL after them. */
static const struct step_outcome *outcome_at(const struct pipeline_cleaning *cleaning, size_t index)
{
    const struct cleaning_record *record = &cleaning->recordings;
    for (size_t b = 0; index >= record->count && b < CLEANING_BRANCHES_MAX; b++) {
        index -= record->count;
        record = &cleaning->branches[b].record;
    }
    return index < record->count ? &record->outcomes[index] : NULL;
}

bool cleaning_has_run(const struct pipeline_cleaning *cleaning, const struct step_type *type)
{
    bool ran = false;
    const struct step_outcome *outcome;
    for (size_t i = 0; (outcome = outcome_at(cleaning, i)); i++) {
        ran |= outcome->type == type && outcome->kind == OUTCOME_RAN;
    }
    return ran;
}

void cleaning_describe_steps(char *text, size_t size, const struct cleaning_record *record)
{
    const char *joint = "";
    for (size_t i = 0; i < record->count; i++) {
        const struct step_outcome *outcome = &record->outcomes[i];
        if (outcome->kind == OUTCOME_RAN) {
            text_append(text, size, "%s%s%s", joint, outcome->words,
                        outcome->recordings < record->recordings ? " in some recordings" : "");
            joint = ", ";
        }
    }
}

void cleaning_describe_changes(char *text, size_t size, const struct pipeline_cleaning *cleaning)
{
    const struct step_outcome *outcome;
    for (size_t i = 0; (outcome = outcome_at(cleaning, i)); i++) {
        if (outcome->kind == OUTCOME_CHANGED && !strstr(text, outcome->words)) {
            text_append(text, size, " %s", outcome->words);
        }
    }
}

void cleaning_describe_fitted(char *text, size_t size, const struct pipeline_cleaning *cleaning)
{
    const char *titles[CLEANING_STEPS_MAX];
    size_t count = 0;
    const struct step_type *type;
    for (size_t i = 0; (type = step_type_at(i)); i++) {
        if (type->fitted_on == FITTED_ON_SESSION && cleaning_has_run(cleaning, type)) {
            titles[count++] = type->title;
        }
    }
    for (size_t i = 0; i < count; i++) {
        text_append(text, size, "%sthe %s", list_joint(i, count), titles[i]);
    }
}

/* Branches that were prepared alike are named together, and not at all if every one was. */
static void describe_branches(char *text, size_t size, const struct pipeline_cleaning *cleaning)
{
    char steps[CLEANING_BRANCHES_MAX][CLEANING_WORDS_SIZE] = {0};
    size_t count = 0;
    for (; count < CLEANING_BRANCHES_MAX && *cleaning->branches[count].name; count++) {
        cleaning_describe_steps(steps[count], sizeof *steps, &cleaning->branches[count].record);
    }
    const char *joint = " Preprocessing: ";
    for (size_t b = 0; b < count; b++) {
        char names[CLEANING_WORDS_SIZE] = "";
        size_t alike = 0;
        bool is_first = *steps[b] != '\0';
        for (size_t other = 0; other < count; other++) {
            if (strcmp(steps[other], steps[b]) == 0) {
                is_first &= other >= b;
                text_append(names, sizeof names, "%s%s", alike++ ? ", " : " (",
                            cleaning->branches[other].name);
            }
        }
        if (is_first) {
            text_append(text, size, "%s%s%s%s", joint, steps[b], alike < count ? names : "",
                        alike < count ? ")" : "");
            joint = "; ";
        }
    }
    text_append(text, size, "%s", *joint == ';' ? "." : "");
}

void cleaning_describe(char *text, size_t size, const struct pipeline_cleaning *cleaning)
{
    char steps[CLEANING_WORDS_SIZE] = "";
    char all[2 * CLEANING_WORDS_SIZE] = "";
    cleaning_describe_steps(steps, sizeof steps, &cleaning->recordings);
    if (*steps) {
        text_append(all, sizeof all, " Cleaning: %s.", steps);
    }
    describe_branches(all, sizeof all, cleaning);
    cleaning_describe_changes(all, sizeof all, cleaning);
    size_t used = strlen(text);
    if (used + sizeof "…" < size && !text_copy(text + used, size - used - strlen("…"), all)) {
        text_append(text, size, "…");
    }
}

bool cleaning_warn_of_review(const struct cleaning_record *record, struct string_list *warnings,
                             struct error *error)
{
    char steps[CLEANING_WORDS_SIZE] = "";
    cleaning_describe_steps(steps, sizeof steps, record);
    return !*steps || string_list_add(warnings, error, "The review's cleaning: %s.", steps);
}
