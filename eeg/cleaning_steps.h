/* Cleaning as data: the steps that were asked for, and the record of what then ran. What each step
 * does is in analysis/preprocessing/steps.h. */
#pragma once

#include "base/string_list.h"

enum { CLEANING_STEPS_MAX = 24, STEP_TEXT_SIZE = 128, STEP_WORDS_SIZE = 384 };

struct step_type;

struct step {
    const struct step_type *type;
    double value; /* in the type's unit */
    char text[STEP_TEXT_SIZE];
};

/* What a review, the flags, a recipe or a model asks for. Each type comes at most once, and a step
 * with no type ends the list, so a zeroed struct changes nothing. */
struct cleaning_steps {
    struct step items[CLEANING_STEPS_MAX];
};

#define FOR_EACH_STEP(name, steps)                                                                 \
    for (const struct step *(name) = (steps)->items; (name)->type; (name)++)

/* NULL if the list has no step of this type. */
const struct step *cleaning_steps_find(const struct cleaning_steps *steps,
                                       const struct step_type *type);

/* 0 if the list has no step of this type. */
double cleaning_steps_value(const struct cleaning_steps *steps, const struct step_type *type);

bool cleaning_steps_equal(const struct cleaning_steps *a, const struct cleaning_steps *b);

enum outcome_kind {
    OUTCOME_RAN,     /* a phrase, such as "1–40 Hz band-pass" */
    OUTCOME_CHANGED, /* a sentence on a step that was skipped or altered, with the reason */
    OUTCOME_FOUND,   /* a warning of what a step found */
};

struct step_outcome {
    const struct step_type *type; /* NULL for what is done only to make recordings alike */
    enum outcome_kind kind;
    size_t recordings; /* of which it is true */
    char words[STEP_WORDS_SIZE];
};

/* What happened to a signal, in order. Only the code that does the work writes it, and every
 * description of cleaning is made from it. A zeroed struct is empty. */
struct cleaning_record {
    struct step_outcome *outcomes;
    size_t count, capacity;
    size_t recordings; /* that it covers */
};

/* An outcome that is there already only gains the recordings. */
bool cleaning_record_add(struct cleaning_record *record, const struct step_outcome *outcome,
                         struct error *error);

/* Adds the record of other recordings. */
bool cleaning_record_merge(struct cleaning_record *record, const struct cleaning_record *other,
                           struct error *error);

/* Adds each of the record's sentences that the warnings lack. */
bool cleaning_record_warn(const struct cleaning_record *record, struct string_list *warnings,
                          struct error *error);

void cleaning_record_destroy(struct cleaning_record *record);
