#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/cli/cleaning_flags.h"
#include "app/cli/inputs.h"
#include "app/cli/meter.h"
#include "base/json.h"
#include "base/os/path.h"
#include "base/text.h"
#include "storage/annotation.h"
#include "storage/csv_write.h"
#include "storage/edf_write.h"
#include "storage/feis_write.h"
#include "storage/file_names.h"
#include "storage/splice.h"

enum target { TARGET_EDF, TARGET_CSV, TARGET_FEIS };

struct conversion {
    const char *output;
    enum target target;
    struct trial_filter filter;
    struct recording recording;
    struct string_list written, warnings;
};

static const struct flag flags[] = {
    {"layout", FLAG_TEXT, "feis", "write a folder with one CSV a phase, as in the FEIS dataset"},
    {0},
};

static bool choose_target(struct conversion *job, const char *layout, struct error *error)
{
    if (layout) {
        job->target = TARGET_FEIS;
        return text_equal_nocase(layout, "feis") ||
               FAIL_USAGE(error, "--layout cannot be '%s'. The only layout is feis.", layout);
    }
    job->target = text_ends_with(job->output, ".edf") ? TARGET_EDF : TARGET_CSV;
    return job->target == TARGET_EDF || text_ends_with(job->output, ".csv") ||
           FAIL_USAGE(error,
                      "Cannot tell what to write from '%s'. End it in .edf or .csv, or give "
                      "--layout feis for a folder.",
                      job->output);
}

/* An earlier conversion may be replaced, but never the input or a recorded run. */
static bool check_replaceable(const char *path, const struct dataset *dataset, struct error *error)
{
    char folder[PATH_SIZE];
    char journal[PATH_SIZE];
    path_folder(folder, path);
    bool precious = file_name_find_bids(journal, path, "journal.bin");
    for (size_t r = 0; r < dataset->count; r++) {
        const char *input = dataset->recordings[r].path;
        precious |= path_is_same(path, input) ||
                    (path_is_same(folder, input) && file_name_phase(path) != PHASE_NONE);
    }
    return !precious || !path_exists(path) ||
           FAIL(error, "Writing '%s' would replace the original recording. Choose another place.",
                path);
}

static bool check_output(const struct conversion *job, const struct dataset *dataset,
                         struct error *error)
{
    bool ok = job->target == TARGET_FEIS || check_replaceable(job->output, dataset, error);
    for (enum phase phase = PHASE_PROMPT; ok && job->target == TARGET_FEIS && phase < PHASE_COUNT;
         phase++) {
        char path[PATH_SIZE];
        ok = path_format(path, error, "%s/%s.csv", job->output, phase_feis_name(phase)) &&
             check_replaceable(path, dataset, error);
    }
    return ok;
}

/* A rejected trial keeps its samples, but becomes a note. */
static bool retire_rejected(struct dataset *dataset, struct error *error)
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
                *event = (struct event){event->onset, event->duration, PHASE_NONE,
                                        note,         NO_TRIAL,        NO_ROUND};
                any = true;
            }
        }
        if (any) {
            events_number_trials(recording);
        }
        ok = ok && (recording->baseline_seconds == 0 ||
                    string_list_add(&recording->warnings, error,
                                    "The baseline is not subtracted from a converted file: it "
                                    "applies where trials are cut, in train and features."));
    }
    return ok;
}

static bool make_one(struct conversion *job, struct dataset *dataset, struct error *error)
{
    const struct recording *first = dataset->recordings;
    if (dataset->count == 1) {
        job->recording = dataset->recordings[--dataset->count];
        return true;
    }
    for (const struct recording *other = first + 1; other < first + dataset->count; other++) {
        bool same_person = provenance_compare(&first->provenance, &other->provenance) == 0;
        if (!same_person || !splice_compatible(first, other)) {
            return FAIL(error,
                        "'%s' and '%s' differ in %s, so they cannot share a file. Convert "
                        "them separately.",
                        first->path, other->path, same_person ? "rate or channels" : "participant");
        }
    }
    return splice_in_turn(&job->recording, dataset->recordings, dataset->count, error) &&
           (job->target == TARGET_FEIS ||
            string_list_add(&job->warnings, error,
                            "The %zu recordings are laid end to end, with each join marked.",
                            dataset->count));
}

/* Every sample stays; of the trials' events, only those chosen do, over their windows. */
static bool keep_chosen_trials(struct conversion *job, struct error *error)
{
    struct recording *recording = &job->recording;
    struct recording kept = {0};
    struct trial_set set;
    job->filter.keep_unlabelled = true;
    bool ok = trial_set_select(&set, &(struct dataset){recording, 1}, &job->filter, error) &&
              string_list_extend(&job->warnings, &set.warnings, error);
    bool all_phases = job->filter.phase == PHASE_NONE && !job->filter.has_window;
    for (size_t i = 0, next = 0; ok && i < recording->event_count; i++) {
        struct event event = recording->events[i];
        const struct trial *trial =
            next < set.count && set.trials[next].event == &recording->events[i]
                ? &set.trials[next++]
                : NULL;
        if (trial && job->filter.has_window) {
            event.onset = (double)trial->span.start / recording->rate;
            event.duration = (double)trial->span.length / recording->rate;
        }
        if (trial || event.trial == NO_TRIAL ||
            (all_phases && string_list_find(&set.labels, event.label) >= 0)) {
            ok = recording_add_event(&kept, event, error);
        }
    }
    trial_set_destroy(&set);
    events_clear(recording);
    for (size_t i = 0; ok && i < kept.event_count; i++) {
        ok = recording_add_event(recording, kept.events[i], error);
    }
    recording_destroy(&kept);
    ok = ok && recording_sort_events(recording, error);
    events_number_trials(recording);
    return ok;
}

static bool write_output(struct conversion *job, struct error *error)
{
    const struct recording *recording = &job->recording;
    if (job->target == TARGET_FEIS) {
        return feis_write(&job->recording, &job->filter, job->output, &job->written, &job->warnings,
                          error);
    }
    if ((inputs_filter_is_set(&job->filter) && !keep_chosen_trials(job, error)) ||
        !string_list_add(&job->written, error, "%s", job->output)) {
        return false;
    }
    if (job->target == TARGET_CSV) {
        size_t overlapped = csv_overlapped_events(recording);
        return csv_write(recording, job->output, error) &&
               (overlapped == 0 ||
                string_list_add(&job->warnings, error,
                                "A CSV row holds one event, so the next one cuts short or hides "
                                "%zu of them. EDF keeps them all.",
                                overlapped));
    }
    double rounding = edf_rounding(recording);
    return edf_write(recording, job->output, error) &&
           (rounding == 0 ||
            string_list_add(
                &job->warnings, error,
                "EDF has 16 bits, so samples are rounded by up to %.2g µV. CSV keeps every digit.",
                rounding));
}

static bool report(const struct conversion *job, bool as_json, struct error *error)
{
    meter_stop();
    if (as_json) {
        return json_print(json_pack("{so sI sI so}", "files", json_text_list(&job->written),
                                    "samples", (json_int_t)job->recording.sample_count, "trials",
                                    (json_int_t)recording_trial_count(&job->recording), "warnings",
                                    json_text_list(&job->warnings)),
                          error);
    }
    for (size_t i = 0; i < job->written.count; i++) {
        printf("Wrote %s\n", job->written.items[i]);
    }
    for (size_t i = 0; i < job->warnings.count; i++) {
        printf("Warning: %s\n", job->warnings.items[i]);
    }
    return true;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct conversion job = {.output = arguments->operands[1]};
    struct arguments input = *arguments;
    input.operand_count = 1;
    struct dataset dataset = {0};
    bool ok = choose_target(&job, arguments_text(arguments, "layout", NULL), error) &&
              inputs_filter(arguments, &job.filter, error) &&
              inputs_load(&input, &dataset, error) && check_output(&job, &dataset, error) &&
              cleaning_flags_apply(arguments, &dataset, &job.filter, error) &&
              retire_rejected(&dataset, error) && import_warnings(&dataset, &job.warnings, error) &&
              make_one(&job, &dataset, error) && write_output(&job, error) &&
              report(&job, arguments_has(arguments, "json"), error);
    dataset_destroy(&dataset);
    recording_destroy(&job.recording);
    string_list_destroy(&job.written);
    string_list_destroy(&job.warnings);
    return ok;
}

const struct command convert_command = {
    .name = "convert",
    .summary = "Write a recording as EDF+, as CSV, or in the layout of the FEIS dataset",
    .operands = "IN OUT",
    .fewest_operands = 2,
    .most_operands = 2,
    .example = "sotto convert thinking.zip thinking.edf",
    .flags = {flags, input_flags, cleaning_flags, json_flags},
    .run = run,
};
