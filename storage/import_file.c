/* Opens one file: chooses its importer by its first bytes, checks the result, and applies the BIDS
 * tables that lie beside it. */
#include <string.h>

#include "base/memory.h"
#include "base/os/files.h"
#include "base/text.h"
#include "eeg/recording.h"
#include "storage/annotation.h"
#include "storage/channel_names.h"
#include "storage/file_names.h"
#include "storage/import_limits.h"
#include "storage/importer.h"
#include "storage/table/event_file.h"

static bool has_phases(const struct recording *recording)
{
    for (size_t i = 0; i < recording->event_count; i++) {
        if (recording->events[i].phase.role != PHASE_NONE) {
            return true;
        }
    }
    return false;
}

/* Both lists are in order. A trial's phases lie in one round, so any event at the sample will do.
 */
static void take_rounds(struct recording *recording, const struct recording *list)
{
    size_t at = 0;
    for (size_t i = 0; i < recording->event_count; i++) {
        struct event *event = &recording->events[i];
        int64_t sample = recording_sample_at(recording, event->onset);
        while (at < list->event_count &&
               (list->events[at].round == NO_ROUND ||
                recording_sample_at(recording, list->events[at].onset) < sample)) {
            at++;
        }
        if (at < list->event_count && event->trial != NO_TRIAL &&
            recording_sample_at(recording, list->events[at].onset) == sample) {
            event->round = list->events[at].round;
        }
    }
}

static bool take_events(struct recording *recording, const struct recording *list,
                        struct error *error)
{
    events_clear(recording);
    bool ok = true;
    for (size_t i = 0; ok && i < list->event_count; i++) {
        ok = recording_add_event(recording, list->events[i], error);
    }
    return ok && string_list_extend(&recording->warnings, &list->warnings, error) &&
           annotations_interpret(recording, error);
}

/* The events table replaces the file's own events, unless Sotto wrote the file: then it only adds
 * the rounds. */
static bool apply_events(struct recording *recording, const char *path, struct error *error)
{
    struct event_file file;
    bool ok = event_file_load(&file, path, error) && recording_sort_events(&file.list, error);
    if (ok && file.kind != EVENTS_BIDS) {
        ok = string_list_add(&recording->warnings, error,
                             "%s lacks the columns onset and duration, so it is left out.",
                             path_name(path));
    } else if (ok && has_phases(recording)) {
        take_rounds(recording, &file.list);
    } else if (ok && file.list.event_count > 0) {
        ok = take_events(recording, &file.list, error);
    }
    recording_destroy(&file.list);
    return ok;
}

static const char *cell_at(const struct string_list *cells, int column)
{
    return column >= 0 && (size_t)column < cells->count ? cells->items[column] : "";
}

static bool apply_channels(struct recording *recording, const char *path, struct error *error)
{
    struct table table;
    struct string_list cells = {0};
    struct string_list bad = {0};
    bool ok = table_open(&table, NULL, path, error);
    int names = table_find_column(&table, "name");
    int types = table_find_column(&table, "type");
    int states = table_find_column(&table, "status");
    while (ok && (ok = table_next_row(&table, error)) && table.row) {
        char name[CHANNEL_NAME_SIZE];
        ok = table_split(table.row, table.separator, &cells, error);
        channel_name_tidy(name, cell_at(&cells, names));
        char type[CHANNEL_NAME_SIZE];
        channel_name_key(type, cell_at(&cells, types));
        int channel = recording_find_channel(recording, name);
        if (ok && channel >= 0 && text_ends_with(type, "eog")) {
            ok = channels_move_to_eog(recording, (size_t)channel, error);
        } else if (channel >= 0 && *type && strcmp(type, "eeg") != 0 && strcmp(type, "na") != 0) {
            channels_remove(recording, (size_t)channel);
        } else if (ok && channel >= 0 && text_equal_nocase(cell_at(&cells, states), "bad")) {
            ok = string_list_add(&bad, error, "%s", name);
        }
    }
    char list[256];
    ok = ok && (bad.count == 0 ||
                string_list_add(&recording->warnings, error, "The dataset marks %s as bad.",
                                string_list_join(&bad, list, sizeof list)));
    string_list_destroy(&bad);
    string_list_destroy(&cells);
    table_close(&table);
    return ok &&
           (recording->channel_count > 0 ||
            FAIL(error, "'%s' gives no channel the type EEG. Correct its type column.", path));
}

/* Applies what BIDS keeps beside a recording: its events and its channels' types. Does nothing
 * unless the path ends in "_eeg.*" and such files lie beside it. */
static bool side_files_apply(struct recording *recording, const char *path, struct error *error)
{
    char side[PATH_SIZE];
    return (!file_name_find_bids(side, path, "events.tsv") ||
            apply_events(recording, side, error)) &&
           (!file_name_find_bids(side, path, "channels.tsv") ||
            apply_channels(recording, side, error));
}

/* Tables have no signature, so they come last and take whatever is left. */
static const struct importer *const importers[] = {&edf_importer, &zip_importer, &capture_importer,
                                                   &table_importer};

/* Files that people try, and that deserve a better answer than "binary data". */
static const struct {
    const char *signature;
    const char *name;
} unread_formats[] = {
    {"Brain Vision", "BrainVision"},
    {"BrainVision", "BrainVision"},
    {"MATLAB", "MATLAB or EEGLAB"},
    {"GDF ", "GDF"},
    {"XDF:", "XDF"},
    {"\x93NUMPY", "NumPy"},
    {"\x89HDF", "HDF5"},
    {"\xD0\xCF\x11\xE0", "Excel"},
};

bool source_read_at(const struct import_source *source, uint64_t offset, void *bytes, size_t size,
                    struct error *error)
{
    return source->read_at(source->handle, offset, bytes, size) ||
           FAIL_ERRNO(error, "read", source->path);
}

static bool read_range(void *context, void *bytes, size_t size, size_t *got)
{
    struct source_range *range = context;
    *got = MIN(size, range->end - range->at);
    range->at += *got;
    return range->source->read_at(range->source->handle, range->at - *got, bytes, *got);
}

struct byte_stream source_range_stream(struct source_range *range)
{
    return (struct byte_stream){read_range, range};
}

static bool read_file_at(void *file, uint64_t offset, void *bytes, size_t size)
{
    return file_read_at(file, offset, bytes, size);
}

static bool check_source(const struct import_source *source, struct error *error)
{
    if (source->size == 0) {
        return FAIL_FOREIGN(error, "'%s' is empty. Export or copy it again.", source->path);
    }
    if (source->size > FILE_BYTES_MAX) {
        return FAIL(error, "'%s' is larger than %d GB. Split it into shorter recordings.",
                    source->path, (int)(FILE_BYTES_MAX >> 30));
    }
    for (size_t i = 0; i < COUNT_OF(unread_formats); i++) {
        const char *signature = unread_formats[i].signature;
        if (memcmp(source->head, signature, strlen(signature)) == 0) {
            return FAIL_FOREIGN(error,
                                "'%s' is in %s format, which Sotto does not read. Export it "
                                "as EDF or CSV.",
                                source->path, unread_formats[i].name);
        }
    }
    return true;
}

bool import_source(struct import_source *source, struct recording *recording, struct error *error)
{
    if (!source_read_at(source, 0, source->head, MIN(source->size, sizeof source->head), error) ||
        !check_source(source, error)) {
        return false;
    }
    size_t chosen = 0;
    while (chosen + 1 < COUNT_OF(importers) && !importers[chosen]->accepts(source)) {
        chosen++;
    }
    if (!importers[chosen]->read(source, recording, error)) {
        return false;
    }
    if (recording->sample_count == 0) {
        return FAIL(error, "'%s' holds no samples. Export or copy it again.", source->path);
    }
    if (!(recording->rate >= RATE_MIN && recording->rate <= RATE_MAX)) {
        return FAIL(error,
                    "'%s' has a rate of %g Hz, and Sotto reads %d to %d Hz. Check that it "
                    "is an EEG recording.",
                    source->path, recording->rate, RATE_MIN, RATE_MAX);
    }
    if (!recording->path) {
        recording->path = text_duplicate(source->path, error);
    }
    return recording->path && channels_make_distinct(recording, error);
}

bool import_file(const char *path, const struct import_options *options,
                 struct recording *recording, struct error *error)
{
    struct path_status status;
    if (!path_status(path, &status)) {
        return FAIL_ERRNO(error, "open", path);
    }
    if (!status.is_file) {
        return FAIL_FOREIGN(
            error, "'%s' is a pipe or a device. Save the recording to a file first.", path);
    }
    struct import_source source = {.path = path,
                                   .read_at = read_file_at,
                                   .handle = file_open(path, FILE_READ),
                                   .size = status.size,
                                   .options = options};
    if (!source.handle) {
        return FAIL_ERRNO(error, "open", path);
    }
    bool ok = import_source(&source, recording, error);
    fclose(source.handle);
    return ok && side_files_apply(recording, path, error);
}
