#include "storage/labelling.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "storage/cell.h"
#include "storage/sequence.h"

static bool relabel(struct recording *recording, char *const *labels, struct error *error)
{
    size_t replaced = 0;
    int last = NO_TRIAL;
    for (size_t i = 0; i < recording->event_count; i++) {
        struct event *event = &recording->events[i];
        if (event->trial == NO_TRIAL) {
            continue;
        }
        char *label = cell_label(labels[event->trial], error);
        if (!label) {
            return false;
        }
        replaced += event->trial != last && *event->label && strcmp(event->label, label) != 0;
        last = event->trial;
        free((char *)event->label);
        event->label = label;
    }
    return replaced == 0 ||
           string_list_add(&recording->warnings, error,
                           "The sequence replaces the file's own label on %zu trial%s.", replaced,
                           plural(replaced));
}

static bool check_length(struct recording *recording, const char *path, size_t labels,
                         struct error *error)
{
    size_t trials = recording_trial_count(recording);
    if (trials == 0 || trials > labels) {
        return FAIL(error,
                    "'%s' has %zu label%s, but '%s' has %zu trial%s. Give the sequence that "
                    "was played in that recording.",
                    path, labels, plural(labels), recording->path, trials, plural(trials));
    }
    return trials == labels ||
           string_list_add(&recording->warnings, error,
                           "The sequence has %zu labels for %zu trial%s. The first are used, which "
                           "is right only if the run stopped early.",
                           labels, trials, plural(trials));
}

bool label_by_sequence(struct dataset *dataset, const char *path, struct error *error)
{
    struct string_list labels = {0};
    bool ok = sequence_read(path, &labels, &dataset->recordings[0].warnings, error);
    size_t total = 0;
    for (size_t r = 0; r < dataset->count; r++) {
        total += recording_trial_count(&dataset->recordings[r]);
    }
    for (size_t r = 0, at = 0; ok && r < dataset->count; r++) {
        struct recording *recording = &dataset->recordings[r];
        ok = (total == labels.count || check_length(recording, path, labels.count, error)) &&
             relabel(recording, labels.items + at, error);
        at += total == labels.count ? recording_trial_count(recording) : 0;
    }
    string_list_destroy(&labels);
    return ok;
}
