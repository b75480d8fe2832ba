#include "app/window/screens/review/history.h"

#include <stdlib.h>

#include "base/memory.h"

static void forget_from(struct history *history, size_t first)
{
    while (history->count > first) {
        review_destroy(&history->changes[--history->count].other);
    }
}

bool history_note(struct history *history, struct change change, const struct review *review,
                  struct error *error)
{
    forget_from(history, history->done);
    if (!RESERVE(history->changes, history->capacity, history->count + 1, error) ||
        !review_copy(&change.other, review, error)) {
        review_destroy(&change.other);
        return false;
    }
    history->changes[history->count++] = change;
    history->done++;
    return true;
}

const struct change *history_step(struct history *history, struct review *reviews, bool back)
{
    struct change *change = &history->changes[back ? --history->done : history->done++];
    struct review present = reviews[change->recording];
    reviews[change->recording] = change->other;
    change->other = present;
    return change;
}

void history_destroy(struct history *history)
{
    forget_from(history, 0);
    free(history->changes);
    *history = (struct history){0};
}
