/* The trials on the desk, and what is known of each. */
#include <string.h>

#include "app/screens/review/desk.h"

static const double page_seconds = 10;

static bool add_entry(struct desk *desk, struct entry entry, struct error *error)
{
    bool ok = RESERVE(desk->entries, desk->capacity, desk->count + 1, error) &&
              string_list_intern(&desk->labels, entry.label, error) >= 0;
    if (ok) {
        desk->entries[desk->count++] = entry;
    }
    return ok;
}

static bool add_pages(struct desk *desk, size_t r, struct error *error)
{
    const struct recording *recording = &desk->library->dataset.recordings[r];
    int64_t page = MAX(recording_sample_at(recording, page_seconds), 2);
    bool ok = true;
    for (int64_t start = 0; ok && start < (int64_t)recording->sample_count;) {
        struct span segment = recording_segment_at(recording, start);
        int64_t left = segment.start + segment.length - start;
        struct span span = {start, left < page + page / 2 ? left : page};
        ok =
            add_entry(desk, (struct entry){r, NO_TRIAL, desk->count + 1, "", span, span, 0}, error);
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
static bool select_trials(struct trial_set *set, struct desk *desk)
{
    const struct library *library = desk->library;
    struct trial_filter filter = library->filter;
    bool present[PHASE_COUNT];
    dataset_phases(&library->dataset, present);
    bool any = present[PHASE_NONE];
    for (enum phase phase = PHASE_BASELINE; phase < PHASE_COUNT; phase++) {
        any |= present[phase];
        if (present[phase] && !present[PHASE_IMAGINE] && filter.phase == PHASE_NONE) {
            filter.phase = phase;
        }
    }
    filter.keep_unlabelled = true;
    return any && trial_set_select(set, &library->dataset, &filter, &desk->unmatched);
}

bool entries_build(struct desk *desk, struct error *error)
{
    const struct dataset *dataset = &desk->library->dataset;
    struct trial_set set = {0};
    bool has_trials = select_trials(&set, desk);
    bool ok = true;
    for (size_t r = 0, next = 0, earlier = 0; ok && r < dataset->count; r++) {
        size_t own = desk->library->shelf.reviews[r].trial_count;
        ok = (has_trials && own > 0) || add_pages(desk, r, error);
        for (; ok && has_trials && next < set.count && set.trials[next].recording == r; next++) {
            ok = add_entry(desk, entry_of(&dataset->recordings[r], &set.trials[next], earlier),
                           error);
        }
        earlier += own;
    }
    trial_set_destroy(&set);
    string_list_sort(&desk->labels);
    return ok && (desk->order = allocate(desk->count, sizeof *desk->order, error));
}

struct trial_mark entry_mark(const struct desk *desk, size_t entry)
{
    const struct entry *own = &desk->entries[entry];
    return own->trial == NO_TRIAL ? (struct trial_mark){0}
                                  : desk->library->shelf.reviews[own->recording].trials[own->trial];
}

struct trial_finding entry_finding(const struct desk *desk, size_t entry)
{
    const struct trial_finding *findings = desk->ready.survey.findings;
    return findings ? findings[entry] : (struct trial_finding){.channel = -1};
}

bool entry_is_proposed(const struct desk *desk, size_t entry)
{
    return desk->entries[entry].trial != NO_TRIAL &&
           entry_mark(desk, entry).decision == UNDECIDED &&
           entry_finding(desk, entry).flaw != FLAW_NONE;
}

const char *entry_status(const struct desk *desk, size_t entry)
{
    struct trial_mark mark = entry_mark(desk, entry);
    if (mark.decision == DECIDED_REJECT) {
        return mark.flaw == FLAW_CHOSEN ? "Rejected" : phrase("Rejected: %s", flaw_name(mark.flaw));
    }
    if (!entry_is_proposed(desk, entry)) {
        return mark.decision == DECIDED_KEEP ? "Kept" : "";
    }
    struct trial_finding finding = entry_finding(desk, entry);
    if (finding.flaw == FLAW_LOSS || finding.flaw == FLAW_BLINK) {
        return finding.flaw == FLAW_LOSS ? "Proposed: lost samples" : "Proposed: a blink";
    }
    const char *channel = desk->library->dataset.recordings[desk->entries[entry].recording]
                              .channels[finding.channel]
                              .name;
    return finding.flaw == FLAW_FLAT ? phrase("Proposed: %s is flat", channel)
                                     : phrase("Proposed: %.0f µV on %s", finding.peak, channel);
}

const char *entry_name(const struct app *app, const struct entry *entry)
{
    const char *symbol = symbols_find(&app->symbols, entry->label);
    if (!*entry->label) {
        return phrase("%s %zu", entry->trial == NO_TRIAL ? "Page" : "Trial", entry->number);
    }
    return strcmp(symbol, entry->label) == 0
               ? phrase("Trial %zu: %s", entry->number, symbol)
               : phrase("Trial %zu: %s (%s)", entry->number, symbol, entry->label);
}

enum flaw channel_proposal(const struct desk *desk, size_t recording, size_t channel)
{
    const struct library *library = desk->library;
    const char *name = library->dataset.recordings[recording].channels[channel].name;
    return !desk->ready.survey.channels || review_is_bad(&library->shelf.reviews[recording], name)
               ? FLAW_NONE
               : desk->ready.survey.channels[recording][channel].flaw;
}
