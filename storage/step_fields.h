/* Cleaning steps as the members of a JSON object, for review files and models alike. */
#pragma once

#include "analysis/preprocessing/steps.h"
#include "base/json.h"

/* A review has the steps that have a flag. A recipe may have any, some under other keys. */
enum step_owner { STEPS_OF_REVIEW, STEPS_OF_RECIPE };

/* Adds every step of format 1, on or off, and any later one that is on. False without memory. */
bool step_fields_write(json_t *object, const struct cleaning_steps *steps, enum step_owner owner);

/* Fills zeroed steps from an object that has `other_members` besides them. The error says what is
 * wrong, with no remedy. An unknown step is an error, as skipping it would change the signal. */
bool step_fields_read(struct cleaning_steps *steps, json_t *object, size_t other_members,
                      enum step_owner owner, struct error *error);

/* The lowest file format that can hold the steps: 1 or 2. */
int step_fields_format(const struct cleaning_steps *steps);
