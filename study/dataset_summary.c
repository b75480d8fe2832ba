#include "study/dataset_summary.h"

#include "storage/import.h"
#include "storage/splice.h"

static bool count_trial(struct dataset_summary *summary, const char *label, struct error *error)
{
    summary->trials++;
    return !*label || string_list_add(&summary->labels, error, "%s", label);
}

static bool count_all_trials(struct dataset_summary *summary, struct error *error)
{
    bool ok = true;
    for (size_t r = 0; r < summary->dataset->count; r++) {
        const struct recording *recording = &summary->dataset->recordings[r];
        int last = NO_TRIAL;
        for (size_t i = 0; ok && i < recording->event_count; i++) {
            if (recording->events[i].trial > last) {
                last = recording->events[i].trial;
                ok = count_trial(summary, recording->events[i].label, error);
            }
        }
    }
    return ok;
}

static bool count_chosen_trials(struct dataset_summary *summary, struct trial_filter filter,
                                struct error *error)
{
    struct trial_set set;
    filter.keep_unlabelled = true;
    bool ok = trial_set_select(&set, summary->dataset, &filter, error) &&
              string_list_extend(&summary->warnings, &set.warnings, error);
    for (size_t i = 0; ok && i < set.count; i++) {
        ok = count_trial(summary, set.trials[i].event->label, error);
    }
    trial_set_destroy(&set);
    return ok;
}

bool dataset_summarise(struct dataset_summary *summary, const struct trial_filter *filter,
                       struct error *error)
{
    const struct recording *first = summary->dataset->recordings;
    const struct recording *unlike = NULL;
    bool ok = import_warnings(summary->dataset, &summary->warnings, error);
    for (const struct recording *each = first; ok && each < first + summary->dataset->count;
         each++) {
        summary->samples += each->sample_count;
        summary->seconds += (double)each->sample_count / each->rate;
        summary->lost += recording_lost_samples(each);
        summary->origin = origin_of_both(summary->origin, each->origin);
        unlike = unlike || splice_compatible(first, each) ? unlike : each;
        const char *id = provenance_id(&each->provenance);
        ok = !*id || string_list_intern(&summary->participants, id, error) >= 0;
    }
    for (size_t c = 0; ok && c < first->channel_count; c++) {
        ok = string_list_add(&summary->channels, error, "%s", first->channels[c].name);
    }
    summary->phases = dataset_phases(summary->dataset);
    ok = ok &&
         (!unlike || string_list_add(&summary->warnings, error,
                                     "The rate and channels are those of '%s'; '%s' has others.",
                                     first->path, unlike->path)) &&
         (trial_filter_is_set(filter) ? count_chosen_trials(summary, *filter, error)
                                      : count_all_trials(summary, error));
    string_list_sort(&summary->labels);
    return ok;
}

void dataset_summary_destroy(struct dataset_summary *summary)
{
    string_list_destroy(&summary->labels);
    string_list_destroy(&summary->channels);
    string_list_destroy(&summary->participants);
    string_list_destroy(&summary->warnings);
}
