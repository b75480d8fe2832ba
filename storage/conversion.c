#include "storage/conversion.h"

#include <stdlib.h>

#include "analysis/preprocessing/steps.h"
#include "base/os/path.h"
#include "base/text.h"
#include "storage/annotation.h"
#include "storage/csv_write.h"
#include "storage/edf_write.h"
#include "storage/file_names.h"
#include "storage/import.h"
#include "storage/splice.h"

/* The input and a recorded run stay under their names. For other files, see base/backup.h. */
static bool check_replaceable(const char *path, const struct dataset *dataset, struct error *error)
{
    char folder[PATH_SIZE];
    char journal[PATH_SIZE];
    path_folder(folder, path);
    bool is_original = file_name_find_bids(journal, path, "journal.bin");
    for (size_t r = 0; r < dataset->count; r++) {
        const char *input = dataset->recordings[r].path;
        is_original |= path_is_same(path, input) ||
                       (path_is_same(folder, input) && file_name_phase(path).role != PHASE_NONE);
    }
    return !is_original || !path_exists(path) ||
           FAIL(error, "Writing '%s' would replace the original recording. Choose another place.",
                path);
}

bool conversion_check(const struct conversion *conversion, const struct dataset *dataset,
                      struct error *error)
{
    bool ok = conversion->target == CONVERT_TO_FEIS ||
              check_replaceable(conversion->output, dataset, error);
    struct phase_list phases = phase_list_standard();
    for (size_t i = 0; ok && conversion->target == CONVERT_TO_FEIS && i < phases.count; i++) {
        const char *name = phase_feis_name(phases.items[i].role);
        char path[PATH_SIZE];
        ok = !*name || (path_format(path, error, "%s/%s.csv", conversion->output, name) &&
                        check_replaceable(path, dataset, error));
    }
    return ok;
}

/* A rejected trial keeps its samples, but becomes a note. */
static bool annotate_rejected(struct dataset *dataset, struct error *error)
{
    bool ok = true;
    for (size_t r = 0; ok && r < dataset->count; r++) {
        struct recording *recording = &dataset->recordings[r];
        bool any = false;
        for (size_t i = 0; ok && i < recording->event_count; i++) {
            struct event *event = &recording->events[i];
            char *note = event->rejected ? text_duplicate("BAD_rejected", error) : NULL;
            ok = note || !event->rejected;
            if (note) {
                free((char *)event->label);
                *event = (struct event){event->onset, event->duration, NO_PHASE,
                                        note,         NO_TRIAL,        NO_ROUND};
                any = true;
            }
        }
        if (any) {
            events_number_trials(recording);
        }
        FOR_EACH_STEP (step, &recording->trial_steps) {
            ok = ok && string_list_add(&recording->warnings, error,
                                       "The %s is left out of a converted file: it applies where "
                                       "trials are cut, in train and features.",
                                       step->type->title);
        }
    }
    return ok;
}

static bool join_recordings(struct conversion *conversion, struct dataset *dataset,
                            struct error *error)
{
    const struct recording *first = dataset->recordings;
    if (dataset->count == 1) {
        conversion->recording = dataset->recordings[--dataset->count];
        return true;
    }
    for (const struct recording *other = first + 1; other < first + dataset->count; other++) {
        bool same_person = provenance_compare(&first->provenance, &other->provenance) == 0 ||
                           (first->provenance.is_guessed && other->provenance.is_guessed);
        if (!same_person || !splice_compatible(first, other)) {
            return FAIL(error,
                        "'%s' and '%s' differ in %s, so they cannot share a file. Convert "
                        "them separately%s.",
                        first->path, other->path, same_person ? "rate or channels" : "participant",
                        same_person ? "" : ", or give --group all if they are one person's");
        }
    }
    return (dataset_has_one_participant(dataset) ||
            string_list_add(&conversion->warnings, error,
                            "The output joins these folders, so it will be read as one person's. "
                            "If they are different people, convert each separately.")) &&
           splice_in_turn(&conversion->recording, dataset->recordings, dataset->count, error) &&
           (conversion->target == CONVERT_TO_FEIS ||
            string_list_add(&conversion->warnings, error,
                            "The %zu recordings are laid end to end, with each join marked.",
                            dataset->count));
}

/* Every sample stays; of the trials' events, only those chosen do, over their windows. */
static bool keep_chosen_trials(struct conversion *conversion, struct error *error)
{
    struct recording *recording = &conversion->recording;
    struct recording kept = {0};
    struct trial_set set;
    conversion->filter.keep_unlabelled = true;
    bool ok = trial_set_select(&set, &(struct dataset){recording, 1}, &conversion->filter, error) &&
              string_list_extend(&conversion->warnings, &set.warnings, error);
    bool all_phases = !*conversion->filter.phase.name && !conversion->filter.has_window;
    for (size_t i = 0, next = 0; ok && i < recording->event_count; i++) {
        struct event event = recording->events[i];
        const struct trial *trial =
            next < set.count && set.trials[next].event == &recording->events[i]
                ? &set.trials[next++]
                : NULL;
        if (trial && conversion->filter.has_window) {
            event.onset = (double)trial->span.start / recording->rate;
            event.duration = (double)trial->span.length / recording->rate;
        }
        if (trial || event.trial == NO_TRIAL ||
            (all_phases && string_list_find(&set.labels, event.label) >= 0)) {
            ok = recording_add_event(&kept, event, error);
        }
    }
    trial_set_destroy(&set);
    ok = ok && recording_replace_events(recording, &kept, error) &&
         recording_sort_events(recording, error);
    recording_destroy(&kept);
    events_number_trials(recording);
    return ok;
}

static bool write_output(struct conversion *conversion, struct error *error)
{
    const struct recording *recording = &conversion->recording;
    if (conversion->target == CONVERT_TO_FEIS) {
        return feis_write(&conversion->recording, &conversion->filter, conversion->output,
                          &conversion->written, &conversion->warnings, error);
    }
    if ((trial_filter_is_set(&conversion->filter) && !keep_chosen_trials(conversion, error)) ||
        !string_list_add(&conversion->written, error, "%s", conversion->output)) {
        return false;
    }
    if (conversion->target == CONVERT_TO_CSV) {
        size_t overlapped = csv_overlapped_events(recording);
        return csv_write(recording, conversion->output, error) &&
               (overlapped == 0 ||
                string_list_add(&conversion->warnings, error,
                                "A CSV row holds one event, so the next one cuts short or hides "
                                "%zu of them. EDF keeps them all.",
                                overlapped));
    }
    double rounding = edf_rounding(recording);
    return edf_write(recording, conversion->output, error) &&
           (rounding == 0 ||
            string_list_add(
                &conversion->warnings, error,
                "EDF has 16 bits, so samples are rounded by up to %.2g µV. CSV keeps every digit.",
                rounding));
}

bool conversion_write(struct conversion *conversion, struct dataset *dataset, struct error *error)
{
    return annotate_rejected(dataset, error) &&
           import_warnings(dataset, &conversion->warnings, error) &&
           join_recordings(conversion, dataset, error) && write_output(conversion, error);
}

void conversion_destroy(struct conversion *conversion)
{
    recording_destroy(&conversion->recording);
    string_list_destroy(&conversion->written);
    string_list_destroy(&conversion->warnings);
}
