/* Says what the pipelines do from their pipeline spec, so that the words cannot drift from the
 * code. */
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/pipeline_spec.h"
#include "base/memory.h"
#include "base/text.h"
#include "report/sections.h"

enum { CLAUSE_SIZE = 1024 };

#define ADD(clause, ...) text_append(clause, CLAUSE_SIZE, __VA_ARGS__)

static bool describe_features(char *clause, const struct feature_settings *features,
                              struct error *error)
{
    struct string_list names = {0};
    bool ok = string_list_split(&names, features->sets, ',', error);
    for (size_t i = 0; ok && i < names.count; i++) {
        const struct feature_set *set = feature_set_find(names.items[i], error);
        ok = set != NULL;
        ADD(clause, "%s", i > 0 ? " with " : "");
        if (ok && features->highest_hz > 0) {
            ADD(clause, "‘%s’ features up to %g Hz", set->name, features->highest_hz);
        } else if (ok) {
            ADD(clause, "%s", set->prose);
        }
    }
    string_list_destroy(&names);
    if (features->omit) {
        ADD(clause, " less ‘%s’", features->omit);
    }
    if (features->mel_filters > 0) {
        ADD(clause, " from %d mel filters", features->mel_filters);
    }
    ADD(clause, "%s", features->relative_energy ? " with relative energies" : "");
    if (features->windows && features->windows->seconds > 0) {
        ADD(clause, " in windows of %g ms every %g ms", 1000 * features->windows->seconds,
            1000 * features->windows->step_seconds);
    }
    return ok;
}

/* Adds " (C = 1; gamma chosen from 0.1, 1)". With `every`, settings at their default too. */
static void describe_settings(char *clause, const struct chain_step *steps, size_t count,
                              bool every)
{
    char list[CLAUSE_SIZE] = "";
    for (const struct chain_step *step = steps; step < steps + count; step++) {
        for (size_t p = 0; p < STAGE_PARAMETERS_MAX && step->stage->parameters[p].name; p++) {
            const struct parameter *parameter = &step->stage->parameters[p];
            const struct setting *setting = &step->settings[p];
            double first = setting->values[0];
            bool is_worked_out = first < parameter->lowest || first > parameter->highest;
            if (setting->count == 1 &&
                (is_worked_out || (!every && first == parameter->fallback))) {
                continue;
            }
            ADD(list, "%s%s %s ", *list ? "; " : "", parameter->name,
                setting->count > 1 ? "chosen from" : "=");
            for (size_t i = 0; i < setting->count; i++) {
                ADD(list, "%s%g", i > 0 ? ", " : "", setting->values[i]);
            }
        }
    }
    if (*list) {
        ADD(clause, " (%s)", list);
    }
}

/* Lists the chain's transforms, and returns the position after the last of them. */
static size_t describe_transforms(char *clause, const struct chain *chain)
{
    size_t end = 0;
    for (bool first = true; end < chain->count;) {
        const struct chain_step *steps = &chain->steps[end];
        size_t count = 1;
        if (steps->algorithm->kind == ALGORITHM_CLASSIFIER) {
            break;
        }
        while (count < ALGORITHM_STAGES_MAX && steps->algorithm->stages[count]) {
            count++;
        }
        if (steps->algorithm->prose) {
            ADD(clause, "%s%s", first ? " after " : " and ", steps->algorithm->prose);
            describe_settings(clause, steps, count, true);
            first = false;
        }
        end += count;
    }
    return end;
}

static bool add_classifiers(struct string_list *classifiers, const struct branch *branch,
                            struct error *error)
{
    bool ok = true;
    for (size_t p = 0; ok && p < branch->pipelines.count; p++) {
        const struct chain *chain = &branch->pipelines.items[p].chain;
        char clause[CLAUSE_SIZE] = "";
        char transforms[CLAUSE_SIZE] = "";
        size_t end = describe_transforms(transforms, chain);
        ADD(clause, "%s", chain->steps[end].algorithm->prose);
        describe_settings(clause, chain->steps + end, chain->count - end, false);
        ADD(clause, "%s", transforms);
        ok = string_list_intern(classifiers, clause, error) >= 0;
    }
    return ok;
}

/* `before` holds the preprocessing of the branch before, and then this one's. */
static bool add_branch(struct string_list *features, const struct branch *branch,
                       const struct cleaning_record *cleaning, char before[CLAUSE_SIZE],
                       struct error *error)
{
    const struct row_source *source = &branch->source;
    char clause[CLAUSE_SIZE] = "";
    char steps[CLAUSE_SIZE] = "";
    if (source->covariances) {
        ADD(clause, "channel covariance");
    } else if (!describe_features(clause, &source->features, error)) {
        return false;
    }
    cleaning_describe_steps(steps, sizeof steps, cleaning);
    if (*steps) {
        ADD(clause, " (%s)", strcmp(steps, before) == 0 ? "preprocessed alike" : steps);
    }
    text_copy(before, CLAUSE_SIZE, steps);
    describe_transforms(clause, &branch->pipelines.shared);
    return string_list_add(features, error, "%s", clause);
}

static void add_list(char *text, size_t size, const char *opening, const struct string_list *items)
{
    text_append(text, size, "%s", opening);
    for (size_t i = 0; i < items->count; i++) {
        const char *item = items->items[i];
        const char *joint = i + 1 < items->count ? "; " : "; and ";
        size_t shared = strlen(items->items[0]);
        bool repeats =
            text_starts_with(item, items->items[0]) && text_starts_with(item + shared, " after ");
        text_append(text, size, "%s%s%s", i == 0 ? " " : joint, repeats ? "the same" : "",
                    repeats ? item + shared : item);
    }
    text_append(text, size, ". ");
}

bool describe_pipelines(char *text, size_t size, const struct train_request *request,
                        const struct pipeline_cleaning *cleaning, bool self_paced,
                        struct error *error)
{
    struct pipeline_spec *spec = pipeline_spec_make(request, self_paced, error);
    struct string_list features = {0};
    struct string_list classifiers = {0};
    char preprocessing[CLAUSE_SIZE] = "";
    bool ok = spec != NULL;
    for (size_t b = 0; ok && b < spec->branch_count; b++) {
        ok = add_branch(&features, &spec->branches[b], &cleaning->branches[b].record, preprocessing,
                        error) &&
             add_classifiers(&classifiers, &spec->branches[b], error);
    }
    if (ok) {
        size_t count = pipeline_spec_pipeline_count(spec);
        if (spec->recipe != &custom_recipe) {
            text_append(text, size, "The analysis was based on Sotto’s ‘%s’ recipe. ",
                        spec->recipe->name);
        }
        add_list(text, size, "Each epoch was described by", &features);
        add_list(text, size, "These features were classified by", &classifiers);
        if (count > 1) {
            text_append(text, size, "The %zu pipelines were combined by %s. ", count,
                        spec->weighs
                            ? "weights set by an inner cross-validation of the training trials"
                            : "vote, and their own p-values were corrected for their number");
        }
    }
    string_list_destroy(&features);
    string_list_destroy(&classifiers);
    free(spec);
    return ok;
}
