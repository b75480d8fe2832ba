/* What to tell apart: the labels themselves, groups of them, or two phases. */
#pragma once

#include "eeg/label_traits.h"
#include "eeg/trials.h"

enum task_kind { TASK_LABELS, TASK_TRAIT, TASK_PHASES };

struct task {
    const char *name;
    const char *summary; /* one line, with no full stop */
    enum task_kind kind;
    enum trait trait; /* for TASK_TRAIT */
};

/* The first is the default; a zeroed row ends the table. */
extern const struct task tasks[];

/* Takes a row's name, NULL for the default, or two phases as in "speak:rest". */
const struct task *task_find(const char *name, struct error *error);

/* Whether the filtered trials give the task at least two classes. */
bool task_suits(const struct task *task, const struct dataset *dataset,
                const struct trial_filter *filter);

/* Selects the trials of the task with this name. Their labels are its classes, of which there are
 * at least two, each with at least two trials. Destroy the set whether or not this fails. */
bool task_select(struct trial_set *set, const char *name, const struct dataset *dataset,
                 const struct trial_filter *filter, struct error *error);

/* In seconds. */
struct trial_lengths {
    double shortest, longest, mean;
};

struct trial_lengths trial_lengths_of(const struct trial_set *set, const struct dataset *dataset);
