#include "report/inventory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/tasks.h"
#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/artefacts.h"
#include "base/memory.h"
#include "base/text.h"
#include "session/run_summary.h"
#include "storage/annotation.h"
#include "storage/file_names.h"

/* The trials that the task takes from one dataset. */
struct selection {
    struct inventory *inventory;
    const struct dataset *dataset;
    struct trial_set windowed; /* the task's trials, rejected ones too */
    struct trial_set whole;    /* the same without a window, which some may not have room for */
    size_t numbered;           /* trials in the recordings so far */
    struct error *error;
};

static bool add_dropped(struct selection *selection, const struct event *event, const char *label,
                        const char *reason)
{
    struct inventory *inventory = selection->inventory;
    char *copy = RESERVE(inventory->dropped, inventory->dropped_capacity,
                         inventory->dropped_count + 1, selection->error)
                     ? text_duplicate(label, selection->error)
                     : NULL;
    if (copy) {
        size_t number =
            event->trial == NO_TRIAL ? 0 : selection->numbered + (size_t)event->trial + 1;
        inventory->dropped[inventory->dropped_count++] =
            (struct dropped_trial){inventory->count - 1, number, event->onset, copy, reason};
        inventory->rows[inventory->count - 1].dropped++;
    }
    return copy != NULL;
}

static const char *rejection_reason(const struct event *event)
{
    static const char *const reasons[FLAW_COUNT] = {
        [FLAW_CHOSEN] = "rejected by the user", [FLAW_AMPLITUDE] = "high amplitude",
        [FLAW_FLAT] = "flat channel",           [FLAW_BLINK] = "blink",
        [FLAW_LOSS] = "lost samples",
    };
    const char *reason = reasons[flaw_from_name(event->rejection ? event->rejection : "")];
    return reason ? reason : reasons[FLAW_CHOSEN];
}

enum trial_use { USE_NOT_ASKED, USE_NO_ROOM, USE_EPOCH };

static void mark_uses(enum trial_use *uses, const struct trial_set *set,
                      const struct selection *selection, size_t r, enum trial_use use)
{
    for (const struct trial *trial = set->trials; trial < set->trials + set->count; trial++) {
        if (trial->recording == r) {
            uses[trial->event - selection->dataset->recordings[r].events] = use;
        }
    }
}

static bool note_dropped(struct selection *selection, size_t r)
{
    const struct recording *recording = &selection->dataset->recordings[r];
    enum trial_use *uses = allocate(recording->event_count, sizeof *uses, selection->error);
    bool ok = uses != NULL;
    if (ok) {
        mark_uses(uses, &selection->whole, selection, r, USE_NO_ROOM);
        mark_uses(uses, &selection->windowed, selection, r, USE_EPOCH);
    }
    for (size_t i = 0; ok && i < recording->event_count; i++) {
        const struct event *event = &recording->events[i];
        const char *slash = strchr(event->label, '/');
        if (event->trial == NO_TRIAL && text_starts_with(event->label, ANNOTATION_SPOILED)) {
            ok = add_dropped(selection, event, slash ? slash + 1 : "", "spoiled while recording");
        } else if (uses[i] != USE_NOT_ASKED && event->rejected) {
            ok = add_dropped(selection, event, event->label, rejection_reason(event));
        } else if (uses[i] == USE_NO_ROOM) {
            ok = add_dropped(selection, event, event->label, "no room for the window");
        }
    }
    free(uses);
    return ok;
}

static void judge_trials(struct selection *selection, size_t r, struct inventory_row *row,
                         const struct channel_state *states, double *peaks)
{
    struct inventory *inventory = selection->inventory;
    const struct recording *recording = &selection->dataset->recordings[r];
    for (size_t i = 0; i < selection->windowed.count; i++) {
        const struct trial *trial = &selection->windowed.trials[i];
        if (trial->recording != r || trial->event->rejected) {
            continue;
        }
        struct trial_finding finding = artefacts_judge_trial(recording, states, recording,
                                                             trial->span, USUAL_PEAK_LIMIT, NULL);
        double seconds = (double)trial->span.length / recording->rate;
        inventory->shortest = inventory->longest > 0 ? fmin(inventory->shortest, seconds) : seconds;
        inventory->longest = fmax(inventory->longest, seconds);
        row->flawed += finding.flaw != FLAW_NONE;
        peaks[row->trials++] = finding.peak;
    }
    row->median_peak = row->trials > 0 ? sorted_median(peaks, row->trials) : NAN;
}

static bool judge_signal(struct selection *selection, size_t r, struct inventory_row *row)
{
    const struct recording *recording = &selection->dataset->recordings[r];
    struct channel_state *states =
        artefacts_judge_channels(recording, &(struct review){0}, selection->error);
    double *peaks = allocate(selection->windowed.count, sizeof *peaks, selection->error);
    bool ok = states && peaks;
    for (size_t c = 0; ok && c < recording->channel_count; c++) {
        if (states[c].flaw != FLAW_NONE) {
            text_append(row->suspects, SUSPECTS_SIZE, "%s%s", *row->suspects ? ", " : "",
                        recording->channels[c].name);
        }
    }
    if (ok) {
        judge_trials(selection, r, row, states, peaks);
    }
    free(states);
    free(peaks);
    return ok;
}

static json_t *load_summary(const char *path)
{
    char stem[PATH_SIZE];
    if (!file_name_find_bids(stem, path, "sotto.json")) {
        return NULL;
    }
    *strrchr(stem, '_') = '\0';
    return run_summary_load(stem, &(struct error){0});
}

static bool add_row(struct selection *selection, size_t r)
{
    struct inventory *inventory = selection->inventory;
    struct error *error = selection->error;
    const struct recording *recording = &selection->dataset->recordings[r];
    if (!RESERVE(inventory->rows, inventory->capacity, inventory->count + 1, error)) {
        return false;
    }
    struct inventory_row *row = &inventory->rows[inventory->count++];
    *row = (struct inventory_row){
        .name = text_duplicate(recording->provenance.run, error),
        .participant = text_duplicate(provenance_id(&recording->provenance), error),
        .origin = recording->origin,
        .channels = recording->channel_count,
        .rate = recording->rate,
        .seconds = (double)recording->sample_count / recording->rate,
        .lost_share = (double)recording_lost_samples(recording) / (double)recording->sample_count,
        .summary = load_summary(recording->path),
    };
    inventory->origin = origin_of_both(inventory->origin, recording->origin);
    return row->name && row->participant && judge_signal(selection, r, row) &&
           note_dropped(selection, r) &&
           (!*row->participant || row->trials == 0 ||
            string_list_intern(&inventory->participants, row->participant, error) >= 0);
}

/* Recordings with no trials for the task are still listed. */
static void select_trials(struct trial_set *set, const struct dataset *dataset, const char *task,
                          struct trial_filter filter)
{
    filter.keep_rejected = true;
    if (!task_select(set, task, dataset, &filter, &(struct error){0})) {
        trial_set_destroy(set);
        *set = (struct trial_set){0};
    }
}

bool inventory_add(struct inventory *inventory, const struct dataset *dataset, const char *task,
                   const struct trial_filter *filter, struct error *error)
{
    struct selection selection = {inventory, dataset, .error = error};
    struct trial_filter whole = *filter;
    whole.has_window = false;
    select_trials(&selection.windowed, dataset, task, *filter);
    if (selection.windowed.count > 0) {
        select_trials(&selection.whole, dataset, task, whole);
        inventory->phase = selection.windowed.phase;
    }
    bool ok = string_list_extend(&inventory->labels, &selection.windowed.labels, error);
    for (size_t r = 0; ok && r < dataset->count; r++) {
        ok = add_row(&selection, r);
        selection.numbered += recording_trial_count(&dataset->recordings[r]);
    }
    trial_set_destroy(&selection.windowed);
    trial_set_destroy(&selection.whole);
    return ok;
}

void inventory_destroy(struct inventory *inventory)
{
    for (size_t i = 0; i < inventory->count; i++) {
        free(inventory->rows[i].name);
        free(inventory->rows[i].participant);
        json_decref(inventory->rows[i].summary);
    }
    for (size_t i = 0; i < inventory->dropped_count; i++) {
        free(inventory->dropped[i].label);
    }
    free(inventory->rows);
    free(inventory->dropped);
    string_list_destroy(&inventory->participants);
    string_list_destroy(&inventory->labels);
    *inventory = (struct inventory){0};
}
