#include "storage/feis_write.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/os/files.h"
#include "base/text.h"
#include "device/epoc/profile.h"
#include "storage/csv_write.h"

/* Phases start and end on video frames, so their lengths stray from the planned one by this. */
static const double jitter_seconds = 0.04;

/* The dataset has one file for each role, which takes the first phase with that role. */
struct phase_file {
    const char *name;
    struct trial_set set;
    int64_t length; /* of every epoch, in samples */
};

struct layout {
    const struct recording *recording;
    struct phase_file files[PHASE_LIST_MAX];
    size_t file_count;
    int *epochs; /* by trial: its number in the files, or NO_TRIAL if it is left out */
    int order[EPOC_CHANNELS];
    bool has_epoc_channels;
    struct string_list *warnings;
};

static int compare_lengths(const void *left, const void *right)
{
    int64_t a = *(const int64_t *)left;
    int64_t b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

/* The median length, or the tenth of a second that it was plainly meant to be. */
static bool choose_length(struct layout *layout, struct phase_file *file, struct error *error)
{
    const struct trial_set *set = &file->set;
    int64_t *lengths = allocate(set->count, sizeof *lengths, error);
    if (!lengths) {
        return false;
    }
    for (size_t i = 0; i < set->count; i++) {
        lengths[i] = set->trials[i].span.length;
    }
    qsort(lengths, set->count, sizeof *lengths, compare_lengths);
    int64_t jitter = recording_sample_at(layout->recording, jitter_seconds);
    int64_t length = lengths[set->count / 2];
    int64_t planned = recording_sample_at(
        layout->recording, round((double)length / layout->recording->rate * 10) / 10);
    bool varies = lengths[0] != lengths[set->count - 1];
    length = varies && planned > 0 && llabs(planned - length) <= jitter / 2 ? planned : length;
    bool similar = lengths[0] >= length - jitter && lengths[set->count - 1] <= length + jitter;
    free(lengths);
    file->length = length;
    return similar ||
           string_list_add(layout->warnings, error,
                           "The %s epochs differ in length, and are all written with %lld samples. "
                           "Give --window to choose another length.",
                           file->name, (long long)length);
}

/* Bare markers go where scripts look for the task: in the file of the imagine phase. */
static bool add_file(struct layout *layout, const struct dataset *dataset,
                     const struct trial_filter *filter, enum phase_role role, struct error *error)
{
    struct phase_file *file = &layout->files[layout->file_count++];
    file->name = phase_feis_name(*phase_feis_name(role) ? role : PHASE_IMAGINE);
    return trial_set_select(&file->set, dataset, filter, error) &&
           choose_length(layout, file, error);
}

static bool select_phases(struct layout *layout, const struct dataset *dataset,
                          struct trial_filter filter, struct error *error)
{
    struct phase_list phases =
        *filter.phase.name ? (struct phase_list){0} : dataset_phases(dataset);
    filter.keep_unlabelled = true;
    bool ok = true;
    for (const struct phase *phase = phases.items; ok && phase < phases.items + phases.count;
         phase++) {
        if (*phase_feis_name(phase->role) && phase == phase_list_find_role(&phases, phase->role)) {
            filter.phase = *phase;
            ok = add_file(layout, dataset, &filter, phase->role, error);
        }
    }
    return layout->file_count > 0 ? ok
                                  : add_file(layout, dataset, &filter, filter.phase.role, error);
}

static bool fits(const struct layout *layout, const struct trial *trial,
                 const struct phase_file *file)
{
    struct span segment = recording_segment_at(layout->recording, trial->span.start);
    return trial->span.start + file->length <= segment.start + segment.length;
}

/* A trial is in every file or in none, so that an epoch's number means the same in each. */
static bool number_epochs(struct layout *layout, struct error *error)
{
    size_t count = recording_trial_count(layout->recording);
    int *missing = layout->epochs = allocate(count, sizeof *layout->epochs, error);
    bool *selected = allocate(count, sizeof *selected, error);
    if (!missing || !selected) {
        free(selected);
        return false;
    }
    for (size_t i = 0; i < layout->recording->event_count; i++) {
        const struct event *event = &layout->recording->events[i];
        for (size_t f = 0; event->trial != NO_TRIAL && f < layout->file_count; f++) {
            missing[event->trial] += phase_same(layout->files[f].set.phase, event->phase);
        }
    }
    for (size_t f = 0; f < layout->file_count; f++) {
        const struct phase_file *file = &layout->files[f];
        for (size_t i = 0; i < file->set.count; i++) {
            const struct trial *trial = &file->set.trials[i];
            selected[trial->event->trial] = true;
            missing[trial->event->trial] -= fits(layout, trial, file);
        }
    }
    int next = 0;
    size_t cut = 0;
    for (size_t trial = 0; trial < count; trial++) {
        cut += selected[trial] && missing[trial] > 0;
        layout->epochs[trial] = selected[trial] && missing[trial] == 0 ? next++ : NO_TRIAL;
    }
    free(selected);
    return cut == 0 ||
           string_list_add(
               layout->warnings, error,
               "Left out %zu trial%s with an epoch that reaches outside the recorded data.", cut,
               plural(cut));
}

static bool order_channels(struct layout *layout, struct error *error)
{
    layout->has_epoc_channels = layout->recording->channel_count == EPOC_CHANNELS;
    for (size_t i = 0; i < EPOC_CHANNELS; i++) {
        layout->order[i] =
            recording_find_channel(layout->recording, epoc_channel_names[epoc_wire_order[i]]);
        layout->has_epoc_channels &= layout->order[i] >= 0;
    }
    return layout->has_epoc_channels ||
           string_list_add(
               layout->warnings, error,
               "The channels are not the EPOC's 14, so they keep their own names and order.");
}

static bool write_phase(const struct layout *layout, const struct phase_file *file,
                        const char *path, struct error *error)
{
    struct csv_writer writer = {.recording = layout->recording,
                                .order = layout->has_epoc_channels ? layout->order : NULL};
    const struct trial_set *set = &file->set;
    bool ok = csv_writer_open(&writer, path, error);
    for (const struct trial *trial = set->trials; ok && trial < set->trials + set->count; trial++) {
        struct csv_marks marks = {layout->epochs[trial->event->trial], trial->event->label,
                                  file->name};
        ok = marks.epoch == NO_TRIAL ||
             csv_writer_add(&writer, (struct span){trial->span.start, file->length}, marks, error);
    }
    return csv_writer_close(&writer, ok, error);
}

bool feis_write(struct recording *recording, const struct trial_filter *filter, const char *folder,
                struct string_list *written, struct string_list *warnings, struct error *error)
{
    struct layout layout = {.recording = recording, .warnings = warnings};
    struct dataset dataset = {.recordings = recording, .count = 1};
    bool ok = select_phases(&layout, &dataset, *filter, error) && number_epochs(&layout, error) &&
              order_channels(&layout, error) && folder_create(folder, error);
    for (struct phase_file *file = layout.files; file < layout.files + layout.file_count; file++) {
        char path[PATH_SIZE];
        ok = ok && path_format(path, error, "%s/%s.csv", folder, file->name) &&
             write_phase(&layout, file, path, error) &&
             string_list_add(written, error, "%s", path) &&
             string_list_extend(warnings, &file->set.warnings, error);
        trial_set_destroy(&file->set);
    }
    free(layout.epochs);
    return ok;
}
