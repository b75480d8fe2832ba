#include "app/cli/spelling.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"

enum { LONGEST_NAME = 63, MOST_EDITS = 2 };

/* Levenshtein distance, a row at a time. */
static size_t edit_distance(const char *typed, const char *name)
{
    size_t length = text_length_within(name, LONGEST_NAME);
    size_t row[LONGEST_NAME + 1] = {0};
    for (size_t j = 0; j <= length; j++) {
        row[j] = j;
    }
    for (; *typed; typed++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (*typed != name[j - 1]);
            diagonal = row[j];
            row[j] = MIN(replaced, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

void near_miss_consider(struct near_miss *miss, const char *candidate)
{
    size_t length = strlen(miss->typed);
    bool shortened = length >= 3 && text_starts_with(candidate, miss->typed);
    size_t distance = shortened ? 1 : edit_distance(miss->typed, candidate);
    if (distance <= MOST_EDITS && distance < length && (!miss->best || distance < miss->distance)) {
        miss->best = candidate;
        miss->distance = distance;
    }
}
