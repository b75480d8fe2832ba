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

struct layout {
    const struct recording *recording;
    struct trial_set sets[PHASE_COUNT];
    int *epochs; /* by trial: its number in the files, or NO_TRIAL if it is left out */
    int64_t lengths[PHASE_COUNT];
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
static bool choose_length(struct layout *layout, enum phase phase, struct error *error)
{
    const struct trial_set *set = &layout->sets[phase];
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
    layout->lengths[phase] = length;
    return similar ||
           string_list_add(layout->warnings, error,
                           "The %s epochs differ in length, and are all written with %lld samples. "
                           "Give --window to choose another length.",
                           phase_feis_name(phase), (long long)length);
}

/* Bare markers go where scripts look for the task: in the file of the imagine phase. */
static bool select_phases(struct layout *layout, const struct dataset *dataset,
                          struct trial_filter filter, struct error *error)
{
    bool present[PHASE_COUNT];
    dataset_phases(dataset, present);
    bool several = false;
    for (enum phase phase = PHASE_PROMPT; phase < PHASE_COUNT; phase++) {
        several |= present[phase] && filter.phase == PHASE_NONE;
    }
    filter.keep_unlabelled = true;
    enum phase only = filter.phase < PHASE_PROMPT ? PHASE_IMAGINE : filter.phase;
    for (enum phase phase = PHASE_PROMPT; phase < PHASE_COUNT; phase++) {
        filter.phase = several ? phase : filter.phase;
        if ((several ? present[phase] : phase == only) &&
            !(trial_set_select(&layout->sets[phase], dataset, &filter, error) &&
              choose_length(layout, phase, error))) {
            return false;
        }
    }
    return true;
}

static bool fits(const struct layout *layout, const struct trial *trial, enum phase phase)
{
    struct span segment = recording_segment_at(layout->recording, trial->span.start);
    return trial->span.start + layout->lengths[phase] <= segment.start + segment.length;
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
        enum phase phase = event->phase == PHASE_NONE ? PHASE_IMAGINE : event->phase;
        if (event->trial != NO_TRIAL && layout->sets[phase].count &&
            layout->sets[phase].phase == event->phase) {
            missing[event->trial]++;
        }
    }
    for (enum phase phase = PHASE_PROMPT; phase < PHASE_COUNT; phase++) {
        for (size_t i = 0; i < layout->sets[phase].count; i++) {
            const struct trial *trial = &layout->sets[phase].trials[i];
            selected[trial->event->trial] = true;
            missing[trial->event->trial] -= fits(layout, trial, phase);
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

static bool write_phase(const struct layout *layout, enum phase phase, const char *path,
                        struct error *error)
{
    struct csv_writer writer = {.recording = layout->recording,
                                .order = layout->has_epoc_channels ? layout->order : NULL};
    const struct trial_set *set = &layout->sets[phase];
    bool ok = csv_writer_open(&writer, path, error);
    for (const struct trial *trial = set->trials; ok && trial < set->trials + set->count; trial++) {
        struct csv_marks marks = {layout->epochs[trial->event->trial], trial->event->label,
                                  phase_feis_name(phase)};
        ok = marks.epoch == NO_TRIAL ||
             csv_writer_add(&writer, (struct span){trial->span.start, layout->lengths[phase]},
                            marks, error);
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
    for (enum phase phase = PHASE_PROMPT; phase < PHASE_COUNT; phase++) {
        char path[PATH_SIZE];
        const struct trial_set *set = &layout.sets[phase];
        ok = ok && (set->count == 0 ||
                    (path_format(path, error, "%s/%s.csv", folder, phase_feis_name(phase)) &&
                     write_phase(&layout, phase, path, error) &&
                     string_list_add(written, error, "%s", path)));
        ok = ok && string_list_extend(warnings, &set->warnings, error);
        trial_set_destroy(&layout.sets[phase]);
    }
    free(layout.epochs);
    return ok;
}
