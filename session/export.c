#include "session/export.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/os/files.h"
#include "base/text.h"
#include "session/bids.h"
#include "session/run_files.h"
#include "storage/csv_write.h"
#include "storage/edf_write.h"

static bool write_edf(const struct journal *journal, const char *path, struct error *error)
{
    return edf_write(&journal->recording, path, error);
}

static bool write_csv(const struct journal *journal, const char *path, struct error *error)
{
    return csv_write(&journal->recording, path, error);
}

static bool (*const writers[RUN_SUMMARY])(const struct journal *, const char *, struct error *) = {
    [RUN_EDF] = write_edf,
    [RUN_EVENTS] = bids_write_events,
    [RUN_CHANNELS] = bids_write_channels,
    [RUN_SIDECAR] = bids_write_sidecar,
    [RUN_CSV] = write_csv,
    [RUN_ONSETS] = bids_write_onsets,
    [RUN_PREDICTIONS] = bids_write_predictions,
};

static bool name_speech(const char *stem, const struct journal *journal, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < journal->done_count; i++) {
        const struct done_attempt *done = &journal->done[i];
        char from[PATH_SIZE];
        char to[PATH_SIZE];
        ok = run_speech_path(from, stem, false, done->attempt, error) &&
             run_speech_path(to, stem, true, done->trial, error) &&
             (done->trial == NO_TRIAL || !path_exists(from) || path_exists(to) ||
              file_rename(from, to) || FAIL_ERRNO(error, "rename", from));
    }
    return ok;
}

/* Reads a run's journal, and labels its samples if it has any. Destroy it in either case. */
static bool read_run(const char *stem, struct journal *journal, struct error *error)
{
    char path[PATH_SIZE];
    struct recording *recording = &journal->recording;
    if (!run_file_path(path, stem, RUN_JOURNAL, error) || !journal_read(path, journal, error)) {
        return false;
    }
    recording->format = "journal";
    recording->origin = journal->header.origin;
    recording->started = journal->header.started;
    return recording->sample_count == 0 ||
           ((recording->path = text_duplicate(stem, error)) && journal_label(journal, error));
}

static bool write_data_files(const char *stem, struct journal *journal, struct progress *progress,
                             struct error *error)
{
    char path[PATH_SIZE];
    bool ok = name_speech(stem, journal, error);
    for (enum run_file file = RUN_EDF; ok && file < RUN_SUMMARY; file++) {
        progress_report(progress, "Writing the files", (double)file / RUN_FILES);
        ok = run_file_path(path, stem, file, error) &&
             (path_exists(path) || writers[file](journal, path, error));
    }
    return ok;
}

bool export_run(const char *stem, struct progress *progress, struct run_summary *summary,
                struct error *error)
{
    struct journal *journal = allocate(1, sizeof *journal, error);
    if (!journal) {
        return false;
    }
    char path[PATH_SIZE];
    progress_report(progress, "Reading the journal", 0);
    bool ok = read_run(stem, journal, error) && (journal->recording.sample_count == 0 ||
                                                 write_data_files(stem, journal, progress, error));
    if (ok) {
        run_summary_measure(summary, journal);
        text_copy(summary->stem, PATH_SIZE, stem);
        ok = run_file_path(path, stem, RUN_SUMMARY, error) &&
             (path_exists(path) || run_summary_save(summary, journal, path, error));
    }
    journal_destroy(journal);
    free(journal);
    return ok;
}

bool export_is_needed(const char *stem)
{
    bool missing = false;
    for (enum run_file file = RUN_EDF; file < RUN_FILES; file++) {
        missing |= file != RUN_PREDICTIONS && !run_file_exists(stem, file);
    }
    if (!missing) {
        return false;
    }
    json_t *summary = run_summary_load(stem, &(struct error){0});
    bool is_empty = summary && json_integer_value(json_object_get(summary, "samples")) == 0;
    json_decref(summary);
    return !is_empty;
}

bool export_dataset(const char *folder, struct dataset *dataset, struct error *error)
{
    struct string_list stems = {0};
    struct journal *journal = allocate(1, sizeof *journal, error);
    bool ok = journal && run_stems_below(folder, &stems, error);
    for (size_t i = 0; ok && i < stems.count; i++) {
        ok = read_run(stems.items[i], journal, error) &&
             (journal->trial_count == 0 || dataset_take(dataset, &journal->recording, error));
        journal_destroy(journal);
    }
    string_list_destroy(&stems);
    free(journal);
    return ok;
}
