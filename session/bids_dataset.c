/* The files at the top of a BIDS dataset: its description, its participants and .bidsignore. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/files.h"
#include "base/output_file.h"
#include "base/text.h"
#include "base/text_reader.h"
#include "session/bids.h"

static const char description[] =
    "{\n  \"Name\": \"Imagined-speech EEG\",\n  \"BIDSVersion\": \"1.10.0\",\n"
    "  \"DatasetType\": \"raw\",\n"
    "  \"GeneratedBy\": [{\"Name\": \"Sotto\", \"Version\": \"" SOTTO_VERSION "\"}]\n}\n";

static const char readme[] =
    "# Imagined-speech EEG\n\nRecorded with Sotto. Each run has an EDF+ file with its BIDS side "
    "files, the same samples as a\nlabelled CSV, and the journal from which both were made. A "
    "simulated or replayed run says so in\neach of its files.\n";

static const char event_columns[] =
    "{\n"
    "  \"trial_type\": {\"Description\": \"The EDF annotation: phase/label, or a note\"},\n"
    "  \"sample\": {\"Description\": \"The first sample, from 0\"},\n"
    "  \"phase\": {\"Description\": \"baseline, prompt, prepare, imagine, speak or rest\"},\n"
    "  \"label\": {\"Description\": \"The trial's prompt\"},\n"
    "  \"trial\": {\"Description\": \"The trial, from 0 within the run\"},\n"
    "  \"round\": {\"Description\": \"The round, from 0 within the session\"},\n"
    "  \"origin\": {\"Description\": \"measured, simulated or replayed\"},\n"
    "  \"audio\": {\"Description\": \"The speech recorded from this onset on\"}\n"
    "}\n";

static const char *const ignored[] = {"*_eeg.csv",        "*_journal.bin",  "*_onsets.tsv",
                                      "*_sotto.json",     "*_paradigm.ini", "*_speech.wav",
                                      "*_predictions.tsv"};

static const char participant_columns[] =
    "{\n  \"language_proficiency\": {\"Description\": \"In the language of the prompts\"}\n}\n";

static bool save_if_absent(const char *folder, const char *name, const char *text,
                           struct error *error)
{
    char path[PATH_SIZE];
    return path_format(path, error, "%s/%s", folder, name) &&
           (path_exists(path) || output_file_save(path, text, error));
}

struct table_state {
    bool has_row, ends_cleanly;
    char header[1024];
};

static bool scan_table(const char *path, const char *key, struct table_state *state,
                       struct error *error)
{
    struct text_reader reader;
    *state = (struct table_state){.ends_cleanly = true};
    bool ok = text_reader_open(&reader, path, error);
    while (ok && (ok = text_reader_next(&reader, error)) && reader.line) {
        if (reader.number == 1) {
            text_copy(state->header, sizeof state->header, reader.line);
        }
        reader.line[strcspn(reader.line, "\t")] = '\0';
        state->has_row |= strcmp(reader.line, key) == 0;
        state->ends_cleanly = reader.ended;
    }
    text_reader_close(&reader);
    return ok;
}

static const char *participant_cell(const struct session_settings *settings, const char *column)
{
    if (strcmp(column, "handedness") == 0) {
        return handedness_names[settings->handedness];
    }
    return strcmp(column, "language_proficiency") == 0 ? proficiency_names[settings->proficiency]
                                                       : "n/a";
}

/* Adds a row that starts with `key` unless there is one. Users may have added columns. */
static bool add_row(const struct session_settings *settings, const char *name, const char *key,
                    struct error *error)
{
    char path[PATH_SIZE];
    struct table_state state;
    if (!path_format(path, error, "%s/%s", settings->out, name) ||
        !scan_table(path, key, &state, error)) {
        return false;
    }
    if (state.has_row) {
        return true;
    }
    FILE *file = file_open(path, FILE_APPEND);
    if (!file) {
        return FAIL_ERRNO(error, "write", path);
    }
    bool ok = fprintf(file, "%s%s", state.ends_cleanly ? "" : "\n", key) >= 0;
    char *columns = state.header;
    for (text_split(&columns, "\t"); columns;) {
        ok &= fprintf(file, "\t%s", participant_cell(settings, text_split(&columns, "\t"))) >= 0;
    }
    ok &= fputs("\n", file) >= 0;
    return (fclose(file) == 0 && ok) || FAIL_ERRNO(error, "write", path);
}

bool bids_prepare_dataset(const struct session_settings *settings, struct error *error)
{
    const char *folder = settings->out;
    char subject[PARTICIPANT_SIZE + 4];
    char plain_readme[PATH_SIZE];
    snprintf(subject, sizeof subject, "sub-%s", settings->participant);
    bool ok = folder_create(folder, error) &&
              save_if_absent(folder, "dataset_description.json", description, error) &&
              path_format(plain_readme, error, "%s/README", folder) &&
              (path_exists(plain_readme) || save_if_absent(folder, "README.md", readme, error)) &&
              save_if_absent(folder, "participants.json", participant_columns, error) &&
              save_if_absent(folder, "participants.tsv",
                             "participant_id\thandedness\tlanguage_proficiency\n", error) &&
              add_row(settings, "participants.tsv", subject, error) &&
              save_if_absent(folder, ".bidsignore", "", error);
    for (enum modality modality = 0; ok && modality < MODALITY_COUNT; modality++) {
        char events[64];
        snprintf(events, sizeof events, "task-%s_events.json", modality_name(modality));
        ok = (settings->modality != modality && settings->modality != MODALITY_BOTH) ||
             save_if_absent(folder, events, event_columns, error);
    }
    for (size_t i = 0; ok && i < COUNT_OF(ignored); i++) {
        ok = add_row(settings, ".bidsignore", ignored[i], error);
    }
    return ok;
}
