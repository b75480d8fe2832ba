#include "analysis/learning/settings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/string_list.h"
#include "base/text.h"

struct assignment {
    const char *name;
    struct setting setting;
};

struct targets {
    struct chain *const *chains;
    size_t count;
    bool strict;
};

static bool check_values(const struct parameter *parameter, const struct setting *setting,
                         struct error *error)
{
    for (size_t i = 0; i < setting->count; i++) {
        double value = setting->values[i];
        if (value < parameter->lowest || value > parameter->highest ||
            (parameter->whole && value != floor(value))) {
            return FAIL_USAGE(error, "%s cannot be %g. Give a %snumber from %g to %g.",
                              parameter->name, value, parameter->whole ? "whole " : "",
                              parameter->lowest, parameter->highest);
        }
    }
    return true;
}

/* Adds the step's parameters to `known`. */
static bool assign_in_step(struct chain_step *step, const struct assignment *assignment,
                           struct string_list *known, bool *found, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < STAGE_PARAMETERS_MAX && step->stage->parameters[i].name; i++) {
        const struct parameter *parameter = &step->stage->parameters[i];
        ok = string_list_intern(known, parameter->name, error) >= 0;
        if (ok && text_equal_nocase(parameter->name, assignment->name)) {
            ok = check_values(parameter, &assignment->setting, error);
            step->settings[i] = assignment->setting;
            *found = true;
        }
    }
    return ok;
}

static bool assign(struct targets targets, const struct assignment *assignment, struct error *error)
{
    struct string_list known = {0};
    bool found = false;
    bool ok = true;
    for (size_t c = 0; c < targets.count; c++) {
        for (size_t s = 0; ok && s < targets.chains[c]->count; s++) {
            ok = assign_in_step(&targets.chains[c]->steps[s], assignment, &known, &found, error);
        }
    }
    char names[512];
    ok = ok && (found || !targets.strict ||
                FAIL_USAGE(error, "This pipeline has no setting '%s'. Choose from: %s.",
                           assignment->name, string_list_join(&known, names, sizeof names)));
    string_list_destroy(&known);
    return ok;
}

static bool add_value(struct assignment *assignment, const char *word, struct error *error)
{
    struct setting *setting = &assignment->setting;
    if (setting->count == GRID_VALUES_MAX) {
        return FAIL_USAGE(error, "%s has too many values. Give at most %d.", assignment->name,
                          GRID_VALUES_MAX);
    }
    return (assignment->name && text_to_number(word, &setting->values[setting->count++])) ||
           FAIL_USAGE(error,
                      "Cannot read '%s' as a setting. Write NAME=NUMBER, or NAME=A,B,C to choose "
                      "among several.",
                      word);
}

bool settings_apply(const char *text, struct chain *const *chains, size_t chain_count, bool strict,
                    struct error *error)
{
    struct targets targets = {chains, chain_count, strict};
    struct assignment assignment = {0};
    char *words = text_duplicate(text, error);
    bool ok = words != NULL;
    for (char *rest = words; ok && rest;) {
        char *word = text_split(&rest, ", ");
        if (!*word) {
            continue;
        }
        if (strchr(word, '=')) {
            ok = !assignment.name || assign(targets, &assignment, error);
            assignment = (struct assignment){.name = text_split(&word, "=")};
        }
        ok = ok && add_value(&assignment, word, error);
    }
    ok = ok && (!assignment.name || assign(targets, &assignment, error));
    free(words);
    return ok;
}
