#include "storage/labelling.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "storage/annotation.h"
#include "storage/cell.h"
#include "storage/file_names.h"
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

static bool is_in_sub_folder(const struct recording *recording, const char *folder)
{
    size_t length = strlen(folder);
    return strlen(recording->path) > length && strchr(recording->path + length + 1, '/');
}

/* Most files may have a stray marker at most, and none may be filed by participant. */
static bool is_sorted_by_label(const char *folder, const struct recording *recordings, size_t count)
{
    char last[PATH_SIZE] = "";
    char parent[PATH_SIZE];
    size_t single = 0;
    bool folders_differ = false;
    for (const struct recording *recording = recordings; recording < recordings + count;
         recording++) {
        const char *name = path_name(recording->path);
        if (strstr(name, "_eeg.") || file_name_phase(name) != PHASE_NONE) {
            return false;
        }
        if (is_in_sub_folder(recording, folder)) {
            file_name_parent(parent, recording->path);
            folders_differ |= *last && strcmp(parent, last) != 0;
            text_copy(last, sizeof last, parent);
            single += recording_trial_count(recording) <= 1;
        }
    }
    return folders_differ && 2 * single > count;
}

bool label_by_folder(const char *folder, struct recording *recordings, size_t count,
                     struct error *error)
{
    if (!is_sorted_by_label(folder, recordings, count)) {
        return true;
    }
    bool ok = true;
    for (struct recording *recording = recordings; ok && recording < recordings + count;
         recording++) {
        if (!is_in_sub_folder(recording, folder)) {
            continue;
        }
        char parent[PATH_SIZE];
        file_name_parent(parent, recording->path);
        char *label = cell_label(parent, error);
        events_clear(recording);
        struct event whole = {
            0, (double)recording->sample_count / recording->rate, PHASE_NONE, label, 0, NO_ROUND};
        ok = label && recording_add_event(recording, whole, error) &&
             string_list_add(&recording->warnings, error,
                             "Each file is taken as one trial, labelled by its folder.");
        free(label);
    }
    return ok;
}
