/* Imports for tests, and their results as short texts that are easy to compare. */
#pragma once

#include "storage/import.h"
#include "tests/support/test.h"

/* The result of the last call to either function below. */
extern struct recording imported;

/* `options` may be NULL. */
bool import_path(const char *path, const struct import_options *options);
bool import_text(const char *name, const char *text, const struct import_options *options);

/* Each text lasts for the next four calls. */

/* "Cz=1,2 Pz=3,4". */
const char *describe_samples(const struct recording *recording);

/* In samples: "0:imagine/p@2+3" is trial 0; then "gap@4+1" and "join@6". */
const char *describe_events(const struct recording *recording);

bool warns_of(const struct recording *recording, const char *words);
