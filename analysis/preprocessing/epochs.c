#include "analysis/preprocessing/epochs.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/preprocessing/cutter.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"
#include "base/os/path.h"
#include "base/text.h"
#include "base/workers.h"

enum { NAMES_SIZE = 256 };

size_t trials_recording_end(const struct trial_set *trials, size_t first)
{
    size_t end = first;
    while (end < trials->count &&
           trials->trials[end].recording == trials->trials[first].recording) {
        end++;
    }
    return end;
}

static const struct recording *recording_of(const struct epoch_request *request, size_t trial)
{
    return &request->dataset->recordings[request->trials->trials[trial].recording];
}

/* For a step that runs on every recording. */
static struct step_run run_on_all(struct epochs *epochs, const struct epoch_request *request)
{
    return (struct step_run){.steps = request->steps,
                             .record = &epochs->cleaning,
                             .recordings = recording_of(request, 0),
                             .recording_count = epochs->cleaning.recordings};
}

static bool is_in_all(const struct epoch_request *request, const char *name)
{
    for (size_t i = 0; i < request->trials->count; i = trials_recording_end(request->trials, i)) {
        if (recording_find_channel(recording_of(request, i), name) < 0) {
            return false;
        }
    }
    return true;
}

static bool choose_channels(struct epochs *epochs, const struct epoch_request *request,
                            struct error *error)
{
    const struct trial_set *trials = request->trials;
    struct string_list unshared = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < trials->count; i = trials_recording_end(trials, i)) {
        const struct recording *recording = recording_of(request, i);
        for (size_t c = 0; ok && c < recording->channel_count; c++) {
            const char *name = recording->channels[c].name;
            if (channel_position(&epochs->channels, name) < 0 &&
                channel_position(&unshared, name) < 0) {
                bool shared = is_in_all(request, name);
                ok = string_list_add(shared ? &epochs->channels : &unshared, error, "%s", name);
            }
        }
    }
    const struct step_run run = run_on_all(epochs, request);
    char names[NAMES_SIZE];
    if (ok && epochs->channels.count == 0) {
        ok = FAIL(error, "The recordings have no channel in common. Use them one at a time.");
    } else if (ok && unshared.count > 0) {
        ok = step_note(&run, OUTCOME_CHANGED, error,
                       "Left out the channels that some recordings lack: %s.",
                       string_list_join(&unshared, names, sizeof names));
    }
    string_list_destroy(&unshared);
    return ok;
}

bool epochs_agree(struct epochs *epochs, const struct epoch_request *request, struct error *error)
{
    const struct trial_set *trials = request->trials;
    double slowest = INFINITY;
    double fastest = 0;
    for (size_t i = 0; i < trials->count; i = trials_recording_end(trials, i)) {
        slowest = MIN(slowest, recording_of(request, i)->rate);
        fastest = MAX(fastest, recording_of(request, i)->rate);
        epochs->cleaning.recordings++;
    }
    double limit = cleaning_steps_value(request->steps, &resample_step);
    epochs->rate = limit > 0 ? MIN(limit, slowest) : slowest;
    const struct step_run run = run_on_all(epochs, request);
    return choose_channels(epochs, request, error) &&
           (slowest == fastest ||
            step_note(&run, OUTCOME_CHANGED, error,
                      "The recordings' rates run from %g to %g Hz; all are taken at %g Hz.",
                      slowest, fastest, epochs->rate));
}

static bool allocate_epochs(struct epochs *epochs, const struct dataset *dataset,
                            const struct trial_set *trials, struct error *error)
{
    epochs->items = allocate(trials->count, sizeof *epochs->items, error);
    if (!epochs->items) {
        return false;
    }
    epochs->count = trials->count;
    epochs->shortest = SIZE_MAX;
    size_t total = 0;
    for (size_t i = 0; i < trials->count; i++) {
        double rate = dataset->recordings[trials->trials[i].recording].rate;
        size_t recorded = (size_t)trials->trials[i].span.length;
        size_t length = resampled_length(recorded, rate, epochs->rate);
        epochs->items[i] = (struct epoch){NULL, length, (double)recorded / rate};
        epochs->shortest = MIN(epochs->shortest, length);
        epochs->longest = MAX(epochs->longest, length);
        total += length;
    }
    epochs->storage = allocate(total, epochs->channels.count * sizeof(float), error);
    float *next = epochs->storage;
    for (size_t i = 0; next && i < epochs->count; i++) {
        epochs->items[i].samples = next;
        next += epochs->items[i].length * epochs->channels.count;
    }
    return epochs->storage != NULL;
}

/* Trials that had less before them than their baseline asks for. */
struct short_baselines {
    size_t missing, partial;
};

/* Records the baseline of one recording's trials, which is their own mean where it is missing. */
static bool note_baseline(struct step_run run, const struct cut_plan *plan,
                          struct short_baselines *counts, struct error *error)
{
    int64_t wanted = recording_sample_at(plan->recording, run.step->value);
    size_t missing = 0;
    for (const struct cut *cut = plan->cuts; cut < plan->cuts + plan->cut_count; cut++) {
        int64_t recorded = cut->span.start - cut->stretch.start;
        missing += recorded == 0;
        counts->partial += recorded > 0 && recorded < wanted;
    }
    counts->missing += missing;
    static const struct step own_mean = {&centre_step, 1};
    run.step = missing == plan->cut_count ? &own_mean : run.step;
    return step_ran(&run, error);
}

/* Adds the step if it adjusts trials, unless it gives way to one that is there or can do nothing.
 */
static bool add_trial_step(struct cleaning_steps *chosen, const struct step_run *run,
                           struct error *error)
{
    const struct step_type *type = run->step->type;
    const struct step *same = cleaning_steps_find(chosen, type);
    const struct step *rival = same ? same : cleaning_steps_find(chosen, type->yields_to);
    if (!type->adjust_trial || (same && same->value == run->step->value)) {
        return true;
    }
    if (rival) {
        return step_note(run, OUTCOME_CHANGED, error,
                         "The %s that was asked for took the place of the recipe's %s.",
                         rival->type->title, same ? "own" : type->title);
    }
    if (type->history && recording_sample_at(run->recordings, type->history(run->step)) == 0) {
        return step_note(run, OUTCOME_CHANGED, error,
                         "Left out the %s: it is shorter than a sample at %g Hz.", type->title,
                         run->recordings->rate);
    }
    cleaning_steps_set(chosen, *run->step);
    return true;
}

/* Chooses and records all that happens to one recording along time. */
static bool plan_recording(struct cut_plan *plan, struct step_run run, double rate,
                           struct short_baselines *baselines, struct error *error)
{
    const struct step resampling = {&resample_step, rate};
    run.step = &resampling;
    bool ok = cutter_design_filter(&plan->filter, run, error) &&
              (plan->recording->rate == rate || step_ran(&run, error));
    /* The review's come first, so that the recipe's give way. */
    for (run.step = plan->recording->trial_steps.items; ok && run.step->type; run.step++) {
        ok = add_trial_step(&plan->trial_steps, &run, error);
    }
    for (run.step = run.steps->items; ok && run.step->type; run.step++) {
        ok = add_trial_step(&plan->trial_steps, &run, error);
    }
    for (run.step = plan->trial_steps.items; ok && run.step->type; run.step++) {
        ok = run.step->type == &baseline_step ? note_baseline(run, plan, baselines, error)
                                              : step_ran(&run, error);
    }
    return ok;
}

static bool note_short_baselines(struct step_run run, struct short_baselines counts,
                                 struct error *error)
{
    return (counts.missing == 0 ||
            step_note(&run, OUTCOME_CHANGED, error,
                      "Nothing was recorded just before %zu trial%s, so the trial's own mean is "
                      "the baseline.",
                      counts.missing, plural(counts.missing))) &&
           (counts.partial == 0 ||
            step_note(&run, OUTCOME_CHANGED, error,
                      "Too little was recorded before %zu trial%s, so the baseline is shorter "
                      "there.",
                      counts.partial, plural(counts.partial)));
}

static bool cut_trials(struct epochs *epochs, const struct epoch_request *request,
                       struct error *error)
{
    const struct trial_set *trials = request->trials;
    struct cut *cuts = allocate(trials->count, sizeof *cuts, error);
    struct cut_plan *plans = allocate(epochs->cleaning.recordings, sizeof *plans, error);
    bool ok = cuts && plans;
    for (size_t i = 0; ok && i < trials->count; i++) {
        struct span span = trials->trials[i].span;
        cuts[i] = (struct cut){span, recording_segment_at(recording_of(request, i), span.start),
                               epochs->items[i].length, epochs->items[i].samples};
    }
    struct short_baselines baselines = {0};
    size_t count = 0;
    for (size_t i = 0; ok && i < trials->count; i = trials_recording_end(trials, i)) {
        struct cut_plan *plan = &plans[count++];
        *plan = (struct cut_plan){recording_of(request, i), cuts + i,
                                  trials_recording_end(trials, i) - i};
        struct step_run run = {NULL, request->steps, NULL, &epochs->cleaning, plan->recording, 1};
        ok = plan_recording(plan, run, epochs->rate, &baselines, error);
    }
    const struct cut_settings settings = {&epochs->channels, epochs->rate, false, request->threads,
                                          request->progress};
    ok = ok && note_short_baselines(run_on_all(epochs, request), baselines, error) &&
         cutter_run(plans, count, &settings, error);
    free(cuts);
    free(plans);
    return ok;
}

struct mixing {
    const struct spatial_filter *filter;
    const struct epoch *epochs;
    float *scratch; /* one longest epoch for each worker */
    size_t scratch_size;
};

static bool mix_epoch(void *context, size_t index, int worker, struct error *error)
{
    (void)error;
    const struct mixing *mixing = context;
    spatial_filter_apply(mixing->filter, mixing->epochs[index].samples,
                         mixing->epochs[index].length,
                         mixing->scratch + (size_t)worker * mixing->scratch_size);
    return true;
}

/* Mixes the epochs from `first` up to `end`. The caller renames the channels. */
static bool mix_epochs(const struct epochs *epochs, size_t first, size_t end,
                       const struct spatial_filter *filter, int threads, struct error *error)
{
    if (spatial_filter_is_identity(filter)) {
        return true;
    }
    size_t size = filter->inputs * epochs->longest;
    struct mixing mixing = {filter, epochs->items + first,
                            allocate((size_t)workers_count(threads), size * sizeof(float), error),
                            size};
    bool ok = mixing.scratch && workers_run(threads, end - first, mix_epoch, &mixing, error);
    free(mixing.scratch);
    return ok;
}

static bool rename_channels(struct epochs *epochs, const struct spatial_filter *filter,
                            struct error *error)
{
    string_list_destroy(&epochs->channels);
    return string_list_extend(&epochs->channels, &filter->channels, error);
}

/* One past the last of the trials, from `first`, that share a step's filter. */
static size_t group_end(const struct epoch_request *request, const struct step *step, size_t first)
{
    bool apart = step->type->fitted_on == FITTED_ON_SESSION && !request->fit;
    return apart ? trials_recording_end(request->trials, first) : request->trials->count;
}

/* All epochs have the same channels, so one that any filter drops goes from every filter. */
static bool keep_shared_outputs(struct spatial_filter *filters, size_t count,
                                const struct string_list *inputs, const struct step_run *run,
                                struct error *error)
{
    bool ok = true;
    for (size_t c = 0; ok && c < inputs->count; c++) {
        size_t keeping = 0;
        for (size_t g = 0; g < count; g++) {
            keeping += channel_position(&filters[g].channels, inputs->items[c]) >= 0;
        }
        for (size_t g = 0; keeping < count && g < count; g++) {
            spatial_filter_drop(&filters[g], inputs->items[c]);
        }
        ok = keeping == 0 || keeping == count ||
             step_note(run, OUTCOME_CHANGED, error,
                       "Left %s out of every recording, since it was dropped from some.",
                       inputs->items[c]);
    }
    return ok && (filters->channels.count > 0 ||
                  FAIL(error, "The recordings have no good channel in common. Use them one at a "
                              "time."));
}

/* Designs and applies one step's filters, and appends them to `fit` unless that is NULL. */
static bool mix_step(struct epochs *epochs, const struct epoch_request *request,
                     const struct step *step, struct session_fit *fit, struct error *error)
{
    struct step_run all = run_on_all(epochs, request);
    all.step = step;
    all.record = fit ? &fit->record : all.record;
    struct spatial_filter *filters = allocate(all.recording_count, sizeof *filters, error);
    size_t count = 0;
    bool ok = filters != NULL;
    for (size_t first = 0; ok && first < epochs->count; first = group_end(request, step, first)) {
        struct step_run run = all;
        run.recordings = recording_of(request, first);
        run.epochs = epochs->items + first;
        run.epoch_count = group_end(request, step, first) - first;
        run.recording_count = run.epoch_count == epochs->count ? all.recording_count : 1;
        run.name = run.recording_count > 1 ? "the recordings"
                   : run.recordings->path  ? path_name(run.recordings->path)
                                           : "a recording";
        struct spatial_filter *filter = &filters[count++];
        ok = spatial_filter_init(filter, &epochs->channels, error) &&
             step->type->mix(&run, filter, error);
    }
    ok = ok && keep_shared_outputs(filters, count, &epochs->channels, &all, error);
    for (size_t first = 0, g = 0; ok && g < count; first = group_end(request, step, first), g++) {
        ok = mix_epochs(epochs, first, group_end(request, step, first), &filters[g],
                        request->threads, error);
    }
    ok = ok && rename_channels(epochs, filters, error) &&
         (!fit || spatial_filter_append(&fit->filter, filters, error));
    for (size_t g = 0; g < count; g++) {
        spatial_filter_destroy(&filters[g]);
    }
    free(filters);
    return ok;
}

/* Runs all the steps that are fitted on a session as a model does: see struct session_fit. */
static bool mix_as_model(struct epochs *epochs, const struct epoch_request *request,
                         struct error *error)
{
    struct session_fit *fit = request->fit;
    bool ok = true;
    if (fit->filter.weights) {
        ok = (fit->filter.inputs == epochs->channels.count ||
              FAIL(error, "The model's repairs do not fit its channels. Train it again.")) &&
             mix_epochs(epochs, 0, epochs->count, &fit->filter, request->threads, error) &&
             (fit->filter.channels.count == epochs->channels.count ||
              rename_channels(epochs, &fit->filter, error));
    } else {
        ok = spatial_filter_init(&fit->filter, &epochs->channels, error);
        FOR_EACH_STEP (step, request->steps) {
            ok = ok && (step->type->fitted_on != FITTED_ON_SESSION ||
                        mix_step(epochs, request, step, fit, error));
        }
    }
    return ok && cleaning_record_merge(&epochs->cleaning, &fit->record, error);
}

static bool mix_channels(struct epochs *epochs, const struct epoch_request *request,
                         struct error *error)
{
    bool ok = true;
    bool fit_applied = false;
    FOR_EACH_STEP (step, request->steps) {
        if (request->fit && step->type->fitted_on == FITTED_ON_SESSION) {
            ok = ok && (fit_applied || mix_as_model(epochs, request, error));
            fit_applied = true;
        } else if (step->type->mix) {
            ok = ok && mix_step(epochs, request, step, NULL, error);
        }
    }
    return ok;
}

bool epochs_extract(struct epochs *epochs, const struct epoch_request *request, struct error *error)
{
    *epochs = (struct epochs){0};
    if (request->trials->count == 0) {
        return FAIL(error, "There are no trials. Choose a file with markers or labels.");
    }
    return epochs_agree(epochs, request, error) &&
           allocate_epochs(epochs, request->dataset, request->trials, error) &&
           cut_trials(epochs, request, error) && mix_channels(epochs, request, error);
}

void epochs_destroy(struct epochs *epochs)
{
    free(epochs->items);
    free(epochs->storage);
    string_list_destroy(&epochs->channels);
    cleaning_record_destroy(&epochs->cleaning);
    *epochs = (struct epochs){0};
}

void session_fit_destroy(struct session_fit *fit)
{
    spatial_filter_destroy(&fit->filter);
    cleaning_record_destroy(&fit->record);
}
