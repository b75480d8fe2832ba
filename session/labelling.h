/* Turns a journal's marks into the events of its recording. */
#pragma once

#include "session/journal_reader.h"

struct labelling {
    int *slots; /* in the session's plan, of each trial that counts */
    size_t trial_count, slot_capacity;
    size_t spoiled_count;
};

/* A trial counts if its task was completed, was not spoiled, and has its samples. Any other is left
 * as one note, "BAD_spoiled/<label>". Fills a zeroed labelling; free its slots in either case. */
bool label_recording(struct journal *journal, struct labelling *labelling, struct error *error);
