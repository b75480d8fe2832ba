#include "analysis/learning/chain.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/string_list.h"
#include "base/text.h"

struct chain_step *chain_add(struct chain *chain, const struct algorithm *algorithm)
{
    bool labels_used = false;
    for (size_t i = 0; i < chain->count; i++) {
        labels_used |= chain->steps[i].stage->uses_labels;
    }
    for (size_t s = 0; s < ALGORITHM_STAGES_MAX && algorithm->stages[s]; s++) {
        const struct stage *stage = algorithm->stages[s];
        if (labels_used && stage->only_saves_time) {
            continue;
        }
        assert(chain->count < CHAIN_STEPS_MAX);
        struct chain_step *step = &chain->steps[chain->count++];
        *step = (struct chain_step){algorithm, stage};
        for (size_t i = 0; i < STAGE_PARAMETERS_MAX; i++) {
            step->settings[i] = (struct setting){{stage->parameters[i].fallback}, 1};
        }
    }
    return &chain->steps[chain->count - 1];
}

/* One NAME=VALUES, and the chains that it is for. */
struct assignment {
    struct chain *const *chains;
    size_t chain_count;
    bool strict;
    const char *name;
    struct setting setting;
};

static bool check_values(const struct parameter *parameter, const struct setting *setting,
                         struct error *error)
{
    for (size_t i = 0; i < setting->count; i++) {
        double value = setting->values[i];
        if (value < parameter->lowest || value > parameter->highest ||
            (parameter->whole && value != floor(value))) {
            return FAIL_USAGE(error, "%s cannot be %.15g. Give a %snumber from %.15g to %.15g.",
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

static bool assign(const struct assignment *assignment, struct error *error)
{
    struct string_list known = {0};
    bool found = false;
    bool ok = true;
    for (size_t c = 0; c < assignment->chain_count; c++) {
        for (size_t s = 0; ok && s < assignment->chains[c]->count; s++) {
            ok =
                assign_in_step(&assignment->chains[c]->steps[s], assignment, &known, &found, error);
        }
    }
    char names[512];
    ok = ok && (found || !assignment->strict ||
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
    struct assignment assignment = {chains, chain_count, strict};
    char *words = text_duplicate(text, error);
    bool ok = words != NULL;
    for (char *rest = words; ok && rest;) {
        char *word = text_split(&rest, ", ");
        if (!*word) {
            continue;
        }
        if (strchr(word, '=')) {
            ok = !assignment.name || assign(&assignment, error);
            assignment = (struct assignment){chains, chain_count, strict, text_split(&word, "=")};
        }
        ok = ok && add_value(&assignment, word, error);
    }
    ok = ok && (!assignment.name || assign(&assignment, error));
    free(words);
    return ok;
}

size_t grid_size(const struct chain_step *steps, size_t count)
{
    size_t size = 1;
    for (const struct chain_step *step = steps; step < steps + count; step++) {
        for (size_t i = 0; i < STAGE_PARAMETERS_MAX; i++) {
            size *= step->settings[i].count;
        }
    }
    return size;
}

static void pick_values(double *values, const struct chain_step *step, size_t point)
{
    for (size_t i = STAGE_PARAMETERS_MAX; i-- > 0;) {
        values[i] = step->settings[i].values[point % step->settings[i].count];
        point /= step->settings[i].count;
    }
}

/* Moves `next` into `rows` if the stage has made any. */
static void advance(struct matrix *rows, struct matrix *next)
{
    if (next->values) {
        matrix_destroy(rows);
        *rows = *next;
        *next = (struct matrix){0};
    }
}

bool chain_fit(struct fitted_chain *chain, const struct chain_step *steps, size_t count,
               size_t point, struct training_set *training, struct matrix *output,
               struct error *error)
{
    *chain = (struct fitted_chain){.count = count};
    double values[STAGE_PARAMETERS_MAX];
    struct matrix rows = matrix_borrow(training->rows);
    struct training_set given = *training;
    given.rows = &rows;
    given.values = values;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        struct fitted *fitted = &chain->fitted[i];
        const struct stage *stage = fitted->stage = steps[i].stage;
        pick_values(values, &steps[i], point / grid_size(steps + i + 1, count - i - 1));
        given.labels = stage->uses_labels ? training->labels : NULL;
        ok = progress_continue(training->progress, error) && stage->fit(&given, fitted, error);
        if (ok && stage->apply && !fitted->output.values && (output || i + 1 < count)) {
            ok = stage->apply(fitted, &rows, &fitted->output, error);
        }
        advance(&rows, &fitted->output);
        given.precomputed = fitted->precomputed;
    }
    training->precomputed = given.precomputed;
    if (output) {
        *output = rows;
    } else {
        matrix_destroy(&rows);
    }
    return ok;
}

bool chain_apply(const struct fitted_chain *chain, const struct matrix *rows, struct matrix *output,
                 struct error *error)
{
    *output = matrix_borrow(rows);
    bool ok = true;
    for (size_t i = 0; ok && i < chain->count; i++) {
        const struct stage *stage = chain->fitted[i].stage;
        struct matrix next = {0};
        ok = !stage->apply || stage->apply(&chain->fitted[i], output, &next, error);
        advance(output, &next);
    }
    return ok;
}

uint64_t chain_fingerprint(const struct fitted_chain *chain)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < chain->count * FITTED_PARTS_MAX; i++) {
        const struct matrix *part =
            &chain->fitted[i / FITTED_PARTS_MAX].parts[i % FITTED_PARTS_MAX];
        for (size_t j = 0; j < part->rows * part->columns; j++) {
            uint64_t bits;
            memcpy(&bits, &part->values[j], sizeof bits);
            hash = ((hash << 23 | hash >> 41) ^ bits) * UINT64_C(0x9e3779b97f4a7c15);
        }
    }
    return hash;
}

bool chain_save(struct fitted_chain *saved, const struct fitted_chain *chain, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < chain->count; i++) {
        const struct stage *stage = chain->fitted[i].stage;
        const struct stage *before =
            saved->count > 0 ? saved->fitted[saved->count - 1].stage : NULL;
        struct fitted copy = {.stage = stage};
        if (!stage->apply) {
            continue;
        }
        if (before && before->merge_affine && stage->apply == apply_affine) {
            struct fitted *replaced = &saved->fitted[--saved->count];
            ok = before->merge_affine(&copy, replaced, &chain->fitted[i], error);
            fitted_destroy(replaced);
        } else {
            const struct matrix *parts = chain->fitted[i].parts;
            for (size_t p = 0; ok && p < FITTED_PARTS_MAX; p++) {
                ok = !parts[p].values || matrix_copy(&copy.parts[p], &parts[p], error);
            }
        }
        assert(saved->count < CHAIN_STEPS_MAX);
        saved->fitted[saved->count++] = copy;
    }
    return ok;
}

void fitted_chain_destroy(struct fitted_chain *chain)
{
    for (size_t i = 0; i < chain->count; i++) {
        fitted_destroy(&chain->fitted[i]);
    }
    chain->count = 0;
}
