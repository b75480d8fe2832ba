/* Turns a journal's marks into the events of its recording. */
#pragma once

#include "session/journal_reader.h"

struct run_labels {
    struct done_attempt {
        int attempt;
        int slot;  /* in the session's plan */
        int trial; /* or NO_TRIAL for practice */
    } * done;
    size_t done_count, done_capacity;
    size_t trial_count, spoiled_count;
};

/* A trial counts if its task was completed, was not spoiled, and has its samples. Any other is left
 * as one note, "BAD_spoiled/<label>" or "BAD_practice/<label>". Fills a zeroed labelling; free
 * `done` in either case. */
bool label_recording(struct journal *journal, struct run_labels *labelling, struct error *error);
