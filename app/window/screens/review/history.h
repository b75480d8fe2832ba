/* Undo and redo, as whole copies of the reviews that each action changed. */
#pragma once

#include "eeg/review.h"

struct change {
    size_t recording;
    struct review other; /* as it was; once undone, as it became */
    bool starts_action;  /* it is the first of its action */
    bool alters_samples; /* it bears on the cleaned samples */
};

/* A zeroed struct is empty. */
struct history {
    struct change *changes;
    size_t done, count, capacity;
};

/* Call before the review changes. It forgets what was undone. */
bool history_note(struct history *history, struct change change, const struct review *review,
                  struct error *error);

/* Undoes or redoes one change, which there must be, and returns it. */
const struct change *history_step(struct history *history, struct review *reviews, bool back);

void history_destroy(struct history *history);
