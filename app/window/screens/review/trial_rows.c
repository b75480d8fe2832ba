/* The trials on the desk, and what is known of each. */
#include <string.h>

#include "app/window/screens/review/review_screen.h"

static const double page_seconds = 10;

static bool add_entry(struct review_screen *screen, struct entry entry, struct error *error)
{
    bool ok = RESERVE(screen->entries, screen->capacity, screen->count + 1, error) &&
              string_list_intern(&screen->labels, entry.label, error) >= 0;
    if (ok) {
        screen->entries[screen->count++] = entry;
    }
    return ok;
}

static bool add_pages(struct review_screen *screen, size_t r, struct error *error)
{
    const struct recording *recording = &screen->workspace->dataset.recordings[r];
    int64_t page = MAX(recording_sample_at(recording, page_seconds), 2);
    bool ok = true;
    for (int64_t start = 0; ok && start < (int64_t)recording->sample_count;) {
        struct span segment = recording_segment_at(recording, start);
        int64_t left = segment.start + segment.length - start;
        struct span span = {start, left < page + page / 2 ? left : page};
        ok = add_entry(screen, (struct entry){r, NO_TRIAL, screen->count + 1, "", span, span, 0},
                       error);
        start += span.length;
    }
    return ok;
}

static struct entry entry_of(const struct recording *recording, const struct trial *trial,
                             size_t earlier_trials)
{
    const struct event *own = trial->event;
    const struct event *first = own;
    while (first > recording->events && first[-1].trial == own->trial) {
        first--;
    }
    int64_t origin = recording_event_span(recording, first).start;
    int64_t start = MIN(origin, trial->span.start);
    int64_t end = trial->span.start + trial->span.length;
    for (const struct event *event = own; event < recording->events + recording->event_count &&
                                          (event->trial == own->trial || event->trial == NO_TRIAL);
         event++) {
        struct span span = recording_event_span(recording, event);
        end = event->trial == NO_TRIAL ? end : MAX(end, span.start + span.length);
    }
    end = MIN(end, (int64_t)recording->sample_count);
    return (struct entry){trial->recording,
                          own->trial,
                          earlier_trials + (size_t)own->trial + 1,
                          own->label,
                          trial->span,
                          {start, end - start},
                          origin};
}

/* With no phase asked for and none called `imagine`, the first will do. */
static bool select_trials(struct trial_set *set, struct review_screen *screen)
{
    const struct workspace *workspace = screen->workspace;
    struct trial_filter filter = workspace->filter;
    struct phase_list phases = dataset_phases(&workspace->dataset);
    bool any = phases.count > 0 || phases.has_unnamed;
    if (!*filter.phase.name && phases.count > 0 && !phase_list_find_role(&phases, PHASE_IMAGINE)) {
        filter.phase = phases.items[0];
    }
    filter.keep_unlabelled = true;
    return any && trial_set_select(set, &workspace->dataset, &filter, &screen->unmatched);
}

bool entries_build(struct review_screen *screen, struct error *error)
{
    const struct dataset *dataset = &screen->workspace->dataset;
    struct trial_set set = {0};
    bool has_trials = select_trials(&set, screen);
    bool ok = true;
    for (size_t r = 0, next = 0, earlier = 0; ok && r < dataset->count; r++) {
        size_t own = screen->workspace->reviews.reviews[r].trial_count;
        ok = (has_trials && own > 0) || add_pages(screen, r, error);
        for (; ok && has_trials && next < set.count && set.trials[next].recording == r; next++) {
            ok = add_entry(screen, entry_of(&dataset->recordings[r], &set.trials[next], earlier),
                           error);
        }
        earlier += own;
    }
    trial_set_destroy(&set);
    string_list_sort(&screen->labels);
    return ok && (screen->order = allocate(screen->count, sizeof *screen->order, error));
}

struct trial_mark entry_mark(const struct review_screen *screen, size_t entry)
{
    const struct entry *own = &screen->entries[entry];
    return own->trial == NO_TRIAL
               ? (struct trial_mark){0}
               : screen->workspace->reviews.reviews[own->recording].trials[own->trial];
}

struct trial_finding entry_finding(const struct review_screen *screen, size_t entry)
{
    const struct trial_finding *findings = screen->ready.survey.findings;
    return findings ? findings[entry] : (struct trial_finding){.channel = -1};
}

bool entry_is_proposed(const struct review_screen *screen, size_t entry)
{
    return screen->entries[entry].trial != NO_TRIAL &&
           entry_mark(screen, entry).decision == UNDECIDED &&
           entry_finding(screen, entry).flaw != FLAW_NONE;
}

const char *entry_status(const struct review_screen *screen, size_t entry)
{
    struct trial_mark mark = entry_mark(screen, entry);
    if (mark.decision == DECIDED_REJECT) {
        return mark.flaw == FLAW_CHOSEN ? "Rejected" : phrase("Rejected: %s", flaw_name(mark.flaw));
    }
    if (!entry_is_proposed(screen, entry)) {
        return mark.decision == DECIDED_KEEP ? "Kept" : "";
    }
    struct trial_finding finding = entry_finding(screen, entry);
    if (finding.flaw == FLAW_LOSS || finding.flaw == FLAW_BLINK) {
        return finding.flaw == FLAW_LOSS ? "Proposed: lost samples" : "Proposed: a blink";
    }
    const char *channel = screen->workspace->dataset.recordings[screen->entries[entry].recording]
                              .channels[finding.channel]
                              .name;
    return finding.flaw == FLAW_FLAT ? phrase("Proposed: %s is flat", channel)
                                     : phrase("Proposed: %.0f µV on %s", finding.peak, channel);
}

const char *entry_name(const struct review_screen *screen, const struct entry *entry)
{
    const char *symbol = symbols_find(screen->symbols, entry->label);
    if (!*entry->label) {
        return phrase("%s %zu", entry->trial == NO_TRIAL ? "Page" : "Trial", entry->number);
    }
    return strcmp(symbol, entry->label) == 0
               ? phrase("Trial %zu: %s", entry->number, symbol)
               : phrase("Trial %zu: %s (%s)", entry->number, symbol, entry->label);
}

enum flaw channel_proposal(const struct review_screen *screen, size_t recording, size_t channel)
{
    const struct workspace *workspace = screen->workspace;
    const char *name = workspace->dataset.recordings[recording].channels[channel].name;
    return !screen->ready.survey.channels ||
                   review_is_bad(&workspace->reviews.reviews[recording], name)
               ? FLAW_NONE
               : screen->ready.survey.channels[recording][channel].flaw;
}
