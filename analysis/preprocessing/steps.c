#include "analysis/preprocessing/steps.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

#define STEP_ADDRESS(name) &name##_step,
static const struct step_type *const table[] = {STEP_TYPES(STEP_ADDRESS)};

_Static_assert(COUNT_OF(table) < CLEANING_STEPS_MAX, "a list holds every step, and then its end");

const struct step_type *step_type_at(size_t index)
{
    return index < COUNT_OF(table) ? table[index] : NULL;
}

void cleaning_steps_set(struct cleaning_steps *steps, struct step step)
{
    const struct cleaning_steps before = *steps;
    const struct step *given = step.value != 0 || *step.text ? &step : NULL;
    *steps = (struct cleaning_steps){0};
    for (size_t i = 0, count = 0; i < COUNT_OF(table); i++) {
        const struct step *kept =
            table[i] == step.type ? given : cleaning_steps_find(&before, table[i]);
        if (kept) {
            steps->items[count++] = *kept;
        }
    }
}

const char *step_setting_text(const struct step *step, char text[STEP_TEXT_SIZE])
{
    text_copy(text, STEP_TEXT_SIZE, step->text);
    if (step->type->setting == STEP_NUMBER) {
        snprintf(text, STEP_TEXT_SIZE, "%.15g", step->value);
    }
    return text;
}

double cleaning_steps_history(const struct cleaning_steps *steps)
{
    double seconds = 0;
    FOR_EACH_STEP (step, steps) {
        seconds = fmax(seconds, step->type->history ? step->type->history(step) : 0);
    }
    return seconds;
}

bool cleaning_steps_are_fitted(const struct cleaning_steps *steps)
{
    bool fitted = false;
    FOR_EACH_STEP (step, steps) {
        fitted |= step->type->fitted_on == FITTED_ON_SESSION;
    }
    return fitted;
}

bool step_ran(const struct step_run *run, struct error *error)
{
    const char *words = run->step->type->words;
    const char *gap = strstr(words, "{}");
    char setting[STEP_TEXT_SIZE];
    return gap ? step_note(run, OUTCOME_RAN, error, "%.*s%s%s", (int)(gap - words), words,
                           step_setting_text(run->step, setting), gap + 2)
               : step_note(run, OUTCOME_RAN, error, "%s", words);
}

bool step_note(const struct step_run *run, enum outcome_kind kind, struct error *error,
               const char *format, ...)
{
    struct step_outcome outcome = {run->step ? run->step->type : NULL, kind, run->recording_count};
    char words[2 * STEP_WORDS_SIZE]; /* longer, so that text_copy cuts between characters */
    va_list values;
    va_start(values, format);
    vsnprintf(words, sizeof words, format, values);
    va_end(values);
    text_copy(outcome.words, sizeof outcome.words, words);
    return cleaning_record_add(run->record, &outcome, error);
}

const struct cleaning_steps shishkin_preprocessing = {{{&high_pass_step, 1},
                                                       {&baseline_step, 0.2},
                                                       {&find_bad_channels_step, 1},
                                                       {&find_blinks_step, 1}}};

const struct cleaning_steps cooney_preprocessing = {
    {{&high_pass_step, 1}, {&low_pass_step, 50}, {&laplacian_step, 1}}};

const struct cleaning_steps clayton_preprocessing = {{{&resample_step, 256}, {&centre_step, 1}}};

const struct cleaning_steps alsaleh_preprocessing = {{{&high_pass_step, 0.5},
                                                      {&low_pass_step, 50},
                                                      {&baseline_step, 0.2},
                                                      {&drop_channels_step, .text = "AF3,AF4"},
                                                      {&reference_step, .text = "F7,F8"}}};

const struct cleaning_steps *preprocessing_find(const char *name, struct error *error)
{
    static const struct cleaning_steps none = {0};
    static const struct {
        const char *name;
        const struct cleaning_steps *steps;
    } named[] = {
        {"none", &none},
        {"shishkin", &shishkin_preprocessing},
        {"cooney", &cooney_preprocessing},
        {"clayton", &clayton_preprocessing},
        {"alsaleh", &alsaleh_preprocessing},
    };
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        if (strcmp(name, named[i].name) == 0) {
            return named[i].steps;
        }
    }
    error_set(error, ERROR_USAGE,
              "There is no preprocessing called '%s'. Choose from: none, shishkin, cooney, "
              "clayton, alsaleh.",
              name);
    return NULL;
}
