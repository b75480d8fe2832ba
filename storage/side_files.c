#include "storage/side_files.h"

#include <string.h>

#include "base/text.h"
#include "storage/annotation.h"
#include "storage/file_names.h"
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

/* The table has the last word, except on Sotto's own files, which hold all but the rounds. */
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

bool side_files_apply(struct recording *recording, const char *path, struct error *error)
{
    char side[PATH_SIZE];
    return (!file_name_find_bids(side, path, "events.tsv") ||
            apply_events(recording, side, error)) &&
           (!file_name_find_bids(side, path, "channels.tsv") ||
            apply_channels(recording, side, error));
}
