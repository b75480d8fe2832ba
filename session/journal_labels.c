/* Turns a journal's marks into the events of its recording, and decides which trials count. */
#include "session/journal_reader.h"

#include <stdio.h>

#include "base/memory.h"
#include "storage/annotation.h"

static bool changes_screen(const struct mark *mark)
{
    return mark->kind == MARK_BLANK || mark->kind == MARK_BASELINE || mark->kind == MARK_PHASE ||
           mark->kind == MARK_ANNOUNCE || mark->kind == MARK_PAUSE || mark->kind == MARK_END;
}

/* The next mark that changes the screen, or the count of marks. */
static size_t next_screen(const struct journal *journal, size_t after)
{
    do {
        after++;
    } while (after < journal->mark_count && !changes_screen(&journal->marks[after]));
    return after;
}

/* The sample at a mark. A position past the last mark gives the recording's end. */
static int64_t sample_of(const struct journal *journal, size_t mark)
{
    int64_t count = (int64_t)journal->recording.sample_count;
    if (mark >= journal->mark_count) {
        return count;
    }
    int64_t sample = journal_sample_at(journal, journal->marks[mark].time);
    return CLAMP(sample, 0, count);
}

/* Adds the event over the samples from one mark to another, unless there are none. */
static bool add_between(struct journal *journal, size_t from, size_t to, struct event event,
                        struct error *error)
{
    int64_t start = sample_of(journal, from);
    int64_t end = sample_of(journal, to);
    event.onset = (double)start / journal->recording.rate;
    event.duration = (double)(end - start) / journal->recording.rate;
    return end <= start || recording_add_event(&journal->recording, event, error);
}

static struct event note(struct phase phase, const char *label)
{
    return (struct event){.phase = phase, .label = label, .trial = NO_TRIAL, .round = NO_ROUND};
}

/* Damage to the journal may have taken a phase's mark, which would stretch the phase before it. */
static bool follows_plan(const struct journal *journal, size_t phase)
{
    const struct mark *mark = &journal->marks[phase];
    size_t next = next_screen(journal, phase);
    return mark->phase.role == PHASE_REST || mark->length == 0 ||
           (next < journal->mark_count &&
            journal->marks[next].planned == mark->planned + mark->length);
}

static bool attempt_counts(const struct journal *journal, size_t first, size_t end)
{
    int attempt = journal->marks[first].attempt;
    bool complete = false;
    for (size_t i = first; i < journal->mark_count; i++) {
        const struct mark *mark = &journal->marks[i];
        if (mark->attempt != attempt) {
            continue;
        }
        if (mark->kind == MARK_SPOILED ||
            (mark->kind == MARK_PHASE && i < end && !follows_plan(journal, i))) {
            return false;
        }
        complete |= mark->kind == MARK_COMPLETE && journal_sample_at(journal, mark->time) <=
                                                       (int64_t)journal->recording.sample_count;
    }
    return complete && journal_sample_at(journal, journal->marks[first].time) >= 0;
}

static bool is_practice(const struct journal *journal, int attempt)
{
    for (size_t i = 0; i < journal->mark_count; i++) {
        if (journal->marks[i].kind == MARK_PRACTICE && journal->marks[i].attempt == attempt) {
            return true;
        }
    }
    return false;
}

static bool add_attempt(struct journal *journal, size_t first, size_t end, struct error *error)
{
    const struct mark *marks = journal->marks;
    bool done = attempt_counts(journal, first, end);
    bool counts = done && !is_practice(journal, marks[first].attempt);
    int trial = counts ? (int)journal->trial_count++ : NO_TRIAL;
    if (!RESERVE(journal->done, journal->done_capacity, journal->done_count + 1, error)) {
        return false;
    }
    journal->done[journal->done_count] =
        (struct done_attempt){marks[first].attempt, marks[first].slot, trial};
    journal->done_count += done;
    journal->spoiled_count += !done;
    if (!counts) {
        char text[32 + sizeof marks->text];
        snprintf(text, sizeof text, "%s/%s", done ? "BAD_practice" : ANNOTATION_SPOILED,
                 marks[first].text);
        return add_between(journal, first, end, note(NO_PHASE, text), error);
    }
    for (size_t i = first; i < end; i = next_screen(journal, i)) {
        struct event event = {0, 0, marks[i].phase, marks[i].text, trial, marks[i].round};
        if (!add_between(journal, i, next_screen(journal, i), event, error)) {
            return false;
        }
    }
    return true;
}

static bool add_notes(struct journal *journal, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < journal->mark_count; i++) {
        if (journal->marks[i].kind == MARK_NOTE) {
            char text[32 + sizeof journal->marks->text];
            snprintf(text, sizeof text, "note: %s", journal->marks[i].text);
            struct event event = note(NO_PHASE, text);
            int64_t sample = sample_of(journal, i);
            event.onset = (double)MIN(sample, (int64_t)journal->recording.sample_count - 1) /
                          journal->recording.rate;
            ok = recording_add_event(&journal->recording, event, error);
        }
    }
    return ok;
}

bool journal_label(struct journal *journal, struct error *error)
{
    const struct mark *marks = journal->marks;
    bool ok = true;
    for (size_t at = 0, end; ok && at < journal->mark_count; at = end) {
        end = next_screen(journal, at);
        if (marks[at].kind == MARK_BASELINE) {
            ok = add_between(journal, at, end, note(phase_standard(PHASE_BASELINE), ""), error);
        } else if (marks[at].kind == MARK_PAUSE) {
            ok = add_between(journal, at, end, note(NO_PHASE, "BAD_pause"), error);
        } else if (marks[at].kind == MARK_PHASE) {
            while (end < journal->mark_count && marks[end].kind == MARK_PHASE &&
                   marks[end].attempt == marks[at].attempt) {
                end = next_screen(journal, end);
            }
            ok = add_attempt(journal, at, end, error);
        }
    }
    return ok && add_notes(journal, error) && recording_sort_events(&journal->recording, error);
}
